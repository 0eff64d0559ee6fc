//! The value of `--set`, for runs and sweeps.

pub fn parse(text: &str) -> Result<(String, String), String> {
    let (name, value) = text
        .split_once('=')
        .filter(|parts| !parts.0.trim().is_empty())
        .ok_or("write it as NAME=VALUE, such as cells=2048")?;
    Ok((name.trim().into(), value.into()))
}
