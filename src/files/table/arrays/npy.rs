//! NumPy's files of one array.

use std::path::Path;

use ndarray::{ArrayD, IxDyn, ShapeBuilder};

use super::place::{Known, check_size, place};
use crate::files::table::choices::Choices;
use crate::files::table::data::Data;
use crate::model::{Outcome, Problem};

/// `start` is the beginning of the file.
pub fn read_npy(path: &Path, start: &[u8], choices: &Choices) -> Outcome<Data> {
    choices.refuse(&["decimal", "layout", "dataset"], "a .npy file")?;
    let not_real = || {
        Problem::new("its array holds neither integers nor real numbers of 32 or 64 bits")
            .help("save the real part, as float32 or float64")
    };
    // The header of a plain array is one short line without nested brackets; others can take very long to parse.
    let header = start.get(10..).unwrap_or_default().split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let length = start.get(8..10).map_or(0, |bytes| usize::from(u16::from_le_bytes([bytes[0], bytes[1]])));
    if header.iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
        return Err(not_real());
    }
    if !(length..=length + 2).contains(&header.len()) || (start[6] > 1 && !header.starts_with(&[0, 0])) {
        return Err(Problem::new("its header is damaged"));
    }
    let damaged = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::UnexpectedEof => Problem::new("it is cut short"),
        _ => Problem::new(format!("it is damaged: {}", error.to_string().lines().next().unwrap_or(""))),
    };
    let mut reader = std::io::BufReader::new(std::fs::File::open(path).map_err(damaged)?);
    let header = npyz::NpyHeader::from_reader(&mut reader).map_err(damaged)?;
    let shape: Vec<usize> = header.shape().iter().map(|&size| size as usize).collect();
    check_size(&shape)?;
    let (column_major, file) = (header.order() == npyz::Order::Fortran, npyz::NpyFile::with_header(header, reader));
    macro_rules! read_as {
        ($file:expr, $type:ty $(, $others:ty)*) => {
            match $file.try_data::<$type>() {
                Ok(values) => values.map(|value| value.map(|value| value as f64)).collect::<Result<Vec<f64>, _>>().map_err(damaged),
                Err(_file) => read_as!(_file $(, $others)*),
            }
        };
        ($file:expr) => { Err(not_real()) };
    }
    let values = read_as!(file, f64, f32, i64, i32, i16, i8, u64, u32, u16, u8)?;
    let values = ArrayD::from_shape_vec(IxDyn(&shape).set_f(column_major), values)
        .map_err(|_| Problem::new("it is cut short"))?;
    place("value", values, vec![Known::default(); shape.len()], choices)
}
