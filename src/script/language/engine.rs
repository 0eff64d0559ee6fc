//! Sets up Rhai: limits, constants, imports, the standard library and the source pass.

use std::f64::consts::{PI, TAU};
use std::path::Path;
use std::sync::Arc;

use rhai::{
    AST, Dynamic, Engine, EvalAltResult, FnPtr, GlobalRuntimeState, Module, ModuleResolver, OptimizationLevel,
    Position, Scope,
};

use super::call::Registry;
use super::diagnostic::Diagnostic;
use super::fault::{Fallible, Fault};
use super::session::Session;
use super::source::rewrite::Rewriter;
use super::source::{Origin, Place, Source, lexer, preflight, statements};
use super::{arithmetic, trace};
use crate::files::read_text;
use crate::model::{EPS0, LIGHT_SPEED, MU0, Problem};
use crate::script::help::records::STDLIB;

/// A script's own variable of the same name hides one of these. The physical ones are in SI.
pub const CONSTANTS: [(&str, f64); 10] = [
    ("pi", PI),
    ("PI", PI),
    ("π", PI),
    ("TAU", TAU),
    ("inf", f64::INFINITY),
    ("nan", f64::NAN),
    ("c0", LIGHT_SPEED),
    ("mu0", MU0),
    ("eps0", EPS0),
    ("Z0", MU0 * LIGHT_SPEED),
];

const LARGEST_SCRIPT: u64 = 8 << 20;
pub const DEEPEST_CALL: usize = 1000;
/// Rhai's measure of an expression's depth grows by several for each bracket, and by one for each operator in a row.
const DEEPEST_EXPRESSION: usize = 20_000;

/// The engine, and the names of the native functions, which `bindings` registers.
pub fn build(session: &Arc<Session>, bindings: fn(&mut Registry)) -> Fallible<(Engine, Vec<String>)> {
    let mut engine = Engine::new();
    // Fast operators and constant folding would both bypass this program's arithmetic.
    engine
        .set_fast_operators(false)
        .set_optimization_level(OptimizationLevel::None)
        .set_fail_on_invalid_map_property(true);
    engine.set_max_call_levels(DEEPEST_CALL).set_max_expr_depths(DEEPEST_EXPRESSION, DEEPEST_EXPRESSION);
    engine.disable_symbol("eval").set_module_resolver(Imports(session.clone()));
    hooks(&mut engine, session);
    let mut registry = Registry { engine: &mut engine, session, names: Vec::new() };
    arithmetic::register(&mut registry);
    bindings(&mut registry);
    let names = registry.names;

    let source = Source::of_text("stdlib", &STDLIB.map(|file| file.1).concat(), Origin::Builtin, 1);
    let stdlib =
        Arc::new(Module::eval_ast_as_new(Scope::new(), &compile(&engine, session, &source, Vec::new())?, &engine)?);
    engine.register_global_module(session.stdlib.get_or_init(|| stdlib).clone());
    Ok((engine, names))
}

/// Constants, printing, interruption, and the functions that the source pass inserts.
fn hooks(engine: &mut Engine, session: &Arc<Session>) {
    let shared = session.clone();
    #[expect(deprecated, reason = "Rhai marks volatile interfaces this way")]
    engine.on_var(move |name, index, context| {
        if index > 0 || context.scope().contains(name) {
            return Ok(None);
        }
        let own = context
            .global_runtime_state()
            .constants
            .as_ref()
            .and_then(|constants| constants.read().ok()?.get(name).map(Dynamic::flatten_clone));
        let builtin = || CONSTANTS.iter().find(|constant| constant.0 == name).map(|constant| constant.1.into());
        Ok(own.or_else(|| shared.state().constants.get(name).cloned()).or_else(builtin))
    });
    let shared = session.clone();
    let print =
        move |text: &str| if trace::is_active() { drop(trace::abandon("it prints")) } else { shared.print(text) };
    engine.on_print(print.clone()).on_debug(move |text, _, _| print(text));
    let shared = session.clone();
    engine.on_progress(move |_| shared.job.interruption.is_due().then(|| "interrupted".into()));

    engine
        .register_custom_syntax(["__merge", "$string$", "$block$"], false, trace::region)
        .expect("the syntax is valid");
    engine.register_type_with_name::<Fault>("error");
    for name in ["to_string", "to_debug", "print", "debug"] {
        engine.register_fn(name, |fault: &mut Fault| fault.problem.message.clone());
    }
    engine.register_fn("__copy", |value: Dynamic| value);
    engine.register_fn("__callee", |value: Dynamic, name: &str| {
        value.try_cast::<FnPtr>().map_or_else(|| FnPtr::new(name), Ok)
    });
    engine.register_fn("__caught", || -> Fallible<()> {
        if trace::is_active() { Err(trace::abandon("it catches an error")) } else { Ok(()) }
    });
}

/// Parses a source. `variables` are those that it can already see.
pub fn compile(engine: &Engine, session: &Session, source: &Arc<Source>, variables: Vec<String>) -> Fallible<AST> {
    let refusal = |(message, span): (String, _)| {
        let diagnostic = Diagnostic::syntax(Problem::new(message), Some(Place { source: source.clone(), span }));
        EvalAltResult::ErrorRuntime(Dynamic::from(diagnostic), Position::NONE)
    };
    let trees =
        lexer::lex(&source.text).map_err(|error| refusal((format!("syntax error: {}", error.message), error.span)))?;
    preflight::too_many_functions(&trees).map(refusal).map_or(Ok(()), Err)?;
    let (trees, remarks) = statements::delimit(&source.text, &trees);
    let parse = |trees: &[lexer::Tree], merges: bool| {
        let text =
            session.state().sources.emit(source, &Rewriter { variables: variables.clone(), merges }.sequence(trees));
        engine.compile(text)
    };
    // The plainer text gives the clearer message, if the script is at fault.
    let ast = parse(&preflight::check_paths_early(trees.clone()), true).or_else(|_| parse(&trees, false))?;
    for (warning, span) in remarks {
        session.console.warn(&Diagnostic::new(warning, vec![Place { source: source.clone(), span }]));
    }
    session.state().defined_functions.extend(ast.iter_functions().map(|function| function.name.to_owned()));
    Ok(ast)
}

pub fn read_source(path: &Path) -> Result<Arc<Source>, Problem> {
    let folder = path.parent().map(Path::to_owned).unwrap_or_default();
    Ok(Arc::new(Source {
        name: path.display().to_string(),
        text: read_text(path, LARGEST_SCRIPT)?,
        origin: Origin::File,
        folder,
        first_line: 1,
    }))
}

/// Loads `import "path"`, relative to the script that says it.
struct Imports(Arc<Session>);

impl ModuleResolver for Imports {
    fn resolve(&self, engine: &Engine, _: Option<&str>, path: &str, position: Position) -> Fallible<Arc<Module>> {
        self.resolve_raw(engine, &mut engine.new_global_runtime_state(), &mut Scope::new(), path, position)
    }

    fn resolve_raw(
        &self,
        engine: &Engine,
        global: &mut GlobalRuntimeState,
        _: &mut Scope,
        name: &str,
        position: Position,
    ) -> Fallible<Arc<Module>> {
        let session = &self.0;
        let folder = session.place(position, 0).map(|place| place.source.folder.clone()).unwrap_or_default();
        let path = folder.join(if name.ends_with(".rhai") { name.into() } else { format!("{name}.rhai") });
        let key = path.canonicalize().unwrap_or(path.clone());
        let mut load = || -> Fallible<Arc<Module>> {
            if session.state().loading.contains(&key) {
                return Err(Problem::new(format!(
                    "\"{}\" imports itself, directly or through other modules",
                    path.display()
                ))
                .into());
            }
            let ast = compile(engine, session, &read_source(&path)?, Vec::new())?;
            session.state().loading.push(key.clone());
            let module = Module::eval_ast_as_new_raw(engine, &mut Scope::new(), global, &ast);
            session.state().loading.pop();
            let module = Arc::new(module?);
            let closures = AST::new_from_module(module.clone())
                .clone_functions_only_filtered(|_, _, _, name, _| name.starts_with("anon$"));
            session.state().closures.combine(closures);
            Ok(module)
        };
        let cached = session.state().modules.get(&key).cloned();
        let module = cached
            .map_or_else(&mut load, Ok)
            .map_err(|error| EvalAltResult::ErrorInModule(name.into(), error, position))?;
        let mut state = session.state();
        state.modules.insert(key, module.clone());
        global.lib.push(state.closures.shared_lib().clone());
        Ok(module)
    }
}
