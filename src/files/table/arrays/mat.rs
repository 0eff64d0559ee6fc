//! MATLAB's MAT-files of level 5, which `save` writes with `-v6` and `-v7`.
//!
//! After a header of 128 bytes come elements, each a type, a length and that many bytes. A variable is an element that
//! holds others: its class, shape and name, and then its numbers or its fields. It may be wrapped in a compressed element.

use std::io::Read;
use std::path::Path;

use ndarray::{ArrayD, IxDyn, ShapeBuilder};

use super::chosen::Chosen;
use super::place::check_size;
use super::variables::{Variable, choose};
use crate::files::output::reason;
use crate::files::table::choices::Choices;
use crate::files::table::data::Data;
use crate::model::{Outcome, Problem};

const HEADER_BYTES: usize = 128;
const DEEPEST_STRUCTURE: usize = 8;

// Types of elements.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

// Classes of variables, and a flag beside the class.
const STRUCTURE: u32 = 2;
const SPARSE: u32 = 5;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const COMPLEX: u32 = 0x800;

fn damaged() -> Problem {
    Problem::new("it is cut short or damaged")
}

/// Bytes that hold elements, or the content of one.
#[derive(Clone, Copy)]
struct Bytes<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Outcome<Bytes<'a>> {
        Ok(Bytes { rest: self.rest.split_off(..count).ok_or_else(damaged)?, ..*self })
    }

    fn word(&mut self) -> Outcome<u32> {
        Ok(self.take(4)?.each(|bytes| f64::from(u32::from_le_bytes(bytes)))[0] as u32)
    }

    /// The type and the content of the next element. One of up to four bytes has its length in the type's word.
    fn element(&mut self) -> Outcome<(u32, Bytes<'a>)> {
        let first = self.word()?;
        if first >> 16 != 0 {
            return Ok((first & 0xffff, self.take(4)?.take(first as usize >> 16)?));
        }
        let length = self.word()? as usize;
        let content = self.take(length)?;
        if first != COMPRESSED {
            self.take((length.next_multiple_of(8) - length).min(self.rest.len()))?;
        }
        Ok((first, content))
    }

    fn each<const N: usize>(self, from_little_endian: impl Fn([u8; N]) -> f64) -> Vec<f64> {
        let convert = |&(mut bytes): &[u8; N]| {
            if self.big_endian {
                bytes.reverse();
            }
            from_little_endian(bytes)
        };
        self.rest.as_chunks().0.iter().map(convert).collect()
    }

    /// The next element as numbers. MATLAB stores them in the smallest type that holds them, whatever their class.
    fn numbers(&mut self) -> Outcome<Vec<f64>> {
        let (kind, content) = self.element()?;
        Ok(match kind {
            1 => content.each(|bytes| i8::from_le_bytes(bytes).into()),
            2 => content.each(|bytes| u8::from_le_bytes(bytes).into()),
            3 => content.each(|bytes| i16::from_le_bytes(bytes).into()),
            4 => content.each(|bytes| u16::from_le_bytes(bytes).into()),
            5 => content.each(|bytes| i32::from_le_bytes(bytes).into()),
            6 => content.each(|bytes| u32::from_le_bytes(bytes).into()),
            7 => content.each(|bytes| f32::from_le_bytes(bytes).into()),
            9 => content.each(f64::from_le_bytes),
            12 => content.each(|bytes| i64::from_le_bytes(bytes) as f64),
            13 => content.each(|bytes| u64::from_le_bytes(bytes) as f64),
            _ => return Err(damaged()),
        })
    }

    /// The element within a compressed one. No more is unpacked than its own length says.
    fn inflate(self) -> Outcome<Vec<u8>> {
        let (mut stream, mut bytes) = (flate2::bufread::ZlibDecoder::new(self.rest), vec![0; 8]);
        stream.read_exact(&mut bytes).map_err(|_| damaged())?;
        let length = Bytes { rest: &bytes[4..], ..self }.word()?;
        check_size(&[length as usize / 8])?;
        // Reading past the end makes the stream compare its checksum.
        stream.take(u64::from(length) + 8).read_to_end(&mut bytes).map_err(|_| damaged())?;
        Ok(bytes)
    }
}

/// A variable, or a field of a structure.
struct Array {
    path: String,
    shape: Vec<usize>,
    /// Or why it has none that a table can use.
    values: Outcome<ArrayD<f64>>,
}

impl Variable for Array {
    fn path(&self) -> &str {
        &self.path
    }

    fn shape(&self) -> Vec<usize> {
        self.shape.clone()
    }

    fn values(&self, _missing: Option<f64>) -> Outcome<ArrayD<f64>> {
        self.values.clone()
    }
}

fn name(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or(bytes)).into()
}

/// Adds the content of a matrix element. A field has no name of its own, and comes with its `path`.
fn collect(mut content: Bytes, path: Option<String>, found: &mut Vec<Array>) -> Outcome<()> {
    if content.rest.is_empty() {
        return Ok(());
    }
    let flags = content.element()?.1.word()?;
    let class = flags & 0xff;
    // Objects such as tables and strings have their name where others have their shape.
    let sizes = if class <= *NUMERIC.end() + 1 { content.numbers()? } else { Vec::new() };
    let own_name = name(content.element()?.1.rest);
    let (path, mut shape): (_, Vec<usize>) =
        (path.unwrap_or(own_name), sizes.iter().map(|&size| size as usize).collect());
    let unusable = |what: &str, help: &str| Err(Problem::new(format!("\"{path}\" is {what}")).help(help));
    let values = match class {
        STRUCTURE if shape.iter().all(|&size| size == 1) && path.matches('/').count() < DEEPEST_STRUCTURE => {
            return collect_fields(content, &path, found);
        }
        SPARSE => unusable("sparse", "save `full` of it"),
        _ if !NUMERIC.contains(&class) => {
            shape.clear();
            unusable("not an array of numbers", "save its numbers as a plain matrix")
        }
        _ if flags & COMPLEX != 0 => unusable("complex", "save its real and imaginary parts as two arrays"),
        _ => Ok(ArrayD::from_shape_vec(IxDyn(&shape).f(), content.numbers()?).map_err(|_| damaged())?),
    };
    // The variable without a name holds MATLAB's own books.
    if !path.is_empty() && !shape.contains(&0) {
        found.push(Array { path, shape, values });
    }
    Ok(())
}

/// A structure holds the length of a field's name, all the names, and then a matrix element for each.
fn collect_fields(mut content: Bytes, path: &str, found: &mut Vec<Array>) -> Outcome<()> {
    let length = content.element()?.1.word()?.max(1) as usize;
    for field in content.element()?.1.rest.chunks(length) {
        collect(content.element()?.1, Some(format!("{path}/{}", name(field))), found)?;
    }
    Ok(())
}

fn arrays(file: &[u8]) -> Outcome<Vec<Array>> {
    let (mut bytes, mut found) = (Bytes { rest: file, big_endian: false }, Vec::new());
    bytes.big_endian = bytes.take(HEADER_BYTES)?.rest.ends_with(b"MI");
    while !bytes.rest.is_empty() {
        match bytes.element()? {
            (MATRIX, content) => collect(content, None, &mut found)?,
            (COMPRESSED, content) => {
                collect(Bytes { rest: &content.inflate()?, ..content }.element()?.1, None, &mut found)?
            }
            _ => return Err(damaged()),
        }
    }
    found.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(found)
}

pub fn read_mat(path: &Path, choices: &Choices) -> Outcome<Data> {
    choices.refuse(&["decimal", "layout"], "a MATLAB file")?;
    let all = arrays(&std::fs::read(path).map_err(|error| Problem::new(reason(&error)))?)?;
    let array = choose(&all, choices)?;
    let within = |folder| all.iter().filter(move |other| other.folder() == folder);
    Chosen::read(array, within(array.folder()).chain(within("")).collect(), choices)?.into_data(&all, choices)
}
