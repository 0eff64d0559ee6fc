//! A closure's parameters, which bind by name, and its captures, which are copied.

use rhai::{Array, Dynamic, FnPtr, Map, Position};

use super::call::{Argument, Call};
use super::fault::Fallible;
use super::values::Peek;
use crate::expr::Var;
use crate::model::{AXES, Outcome, Problem};
use crate::text::list;

/// How deep captured values nest, at most. A closure can capture itself.
const DEEPEST_CAPTURE: usize = 400;

/// The parameters of a closure or named function, without its captures.
pub fn parameter_names(call: &Call, pointer: &FnPtr) -> Option<(Vec<String>, Position)> {
    let (captures, builtin) = (pointer.curry().len(), call.session.stdlib.get());
    let find = |module: &rhai::Module| {
        (captures..captures + 8).find_map(|count| module.get_script_fn(pointer.fn_name(), count).cloned())
    };
    let function = call.context.iter_namespaces().chain(builtin.map(|module| &**module)).find_map(find)?;
    Some((function.params[captures..].iter().map(ToString::to_string).collect(), function.body.start_position()))
}

/// Which variable each parameter of a closure stands for.
pub fn bind(argument: Argument, pointer: &FnPtr, input: &str) -> Fallible<(Vec<Var>, Position)> {
    let wrap = || {
        argument
            .problem(&format!("is the built-in function `{}`, which has no named parameters", pointer.fn_name()))
            .help("wrap it in a closure, such as `|x| sin(x)`")
    };
    let (names, position) = parameter_names(argument.call, pointer).ok_or_else(wrap)?;
    let valid = [AXES[0], AXES[1], AXES[2], "t", input];
    let variable = |(index, name): (usize, &String)| match valid.iter().position(|valid| valid == name) {
        Some(_) if names[..index].contains(name) => Err(argument.problem(&format!("has the parameter `{name}` twice"))),
        Some(slot) => Ok(Var::OF_POINT[slot]),
        None => {
            let valid = [input]
                .into_iter()
                .filter(|input| !input.is_empty())
                .chain(valid[..4].iter().copied())
                .map(|name| format!("`{name}`"));
            Err(argument
                .problem(&format!("has a parameter `{name}`, but parameters bind by name"))
                .help(format!("the valid names are {}, in any order", list(valid, "and"))))
        }
    };
    let variables = names.iter().enumerate().map(variable).collect::<Outcome<Vec<Var>>>()?;
    if !input.is_empty() && !variables.contains(&Var::Input(0)) {
        return Err(argument
            .problem(&format!("must take the field's magnitude as a parameter named `{input}`"))
            .help(format!("for example: |{input}| {input} + 0.1 * {input}^3"))
            .into());
    }
    Ok((variables, position))
}

/// A copy that shares no variable with the script.
pub fn frozen(value: &Dynamic, depth: usize) -> Outcome<Dynamic> {
    let value = value.flatten_clone();
    if depth > DEEPEST_CAPTURE || value.is_shared() {
        return Err(Problem::new("the closure captures itself, or a variable that is in use")
            .help("write a recursive closure as a function: `fn name(x) { ... }`"));
    }
    let inner = |value: &Dynamic| frozen(value, depth + 1);
    Ok(if let Some(array) = value.peek::<Array>() {
        array.iter().map(inner).collect::<Outcome<Array>>()?.into()
    } else if let Some(map) = value.peek::<Map>() {
        map.iter().map(|(key, value)| Ok((key.clone(), inner(value)?))).collect::<Outcome<Map>>()?.into()
    } else if let Some(pointer) = value.peek::<FnPtr>() {
        pointer.clone().set_curry(pointer.iter_curry().map(inner).collect::<Outcome<Array>>()?).clone().into()
    } else {
        value
    })
}
