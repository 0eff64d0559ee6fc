//! Signals that end a run after its present step. A limit on the size of files, and the end of the stack, become errors.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::SignalsInfo;
use signal_hook::iterator::exfiltrator::WithRawSiginfo;

/// `timeout` sends its signal to the process and then to its group. Two that are this close count as one.
const ECHO: Duration = Duration::from_millis(50);

/// The first signal that has asked the program to end, or 0. SIGINT is kept apart, since the REPL outlives it.
static ENDING: AtomicI32 = AtomicI32::new(0);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// Whether the SIGINT came from a terminal's Ctrl-C, and not from a program.
static TYPED: AtomicBool = AtomicBool::new(false);
/// Whether the program is waiting for input, so that nothing is being written.
static WAITING: AtomicBool = AtomicBool::new(false);

/// Sets `interrupt` at each of the signals. A second SIGINT, while the first is still awaited, does not wait.
pub fn listen(interrupt: Arc<AtomicBool>) {
    // `nohup` has the hang-up ignored, and so it must stay.
    let hang_up = (!is_ignored(SIGHUP)).then_some(SIGHUP);
    let wanted = [SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ].into_iter().chain(hang_up);
    let Ok(mut signals) = SignalsInfo::<WithRawSiginfo>::new(wanted) else { return };
    // SAFETY: a zeroed `termios` is valid, and `tcgetattr` writes only to it.
    let terminal = unsafe {
        let mut modes = std::mem::zeroed();
        (libc::tcgetattr(0, &mut modes) == 0).then_some(modes)
    };
    let _ = std::thread::Builder::new().spawn(move || {
        let mut first_sigint = Instant::now();
        for signal in signals.forever().filter(|signal| signal.si_signo != SIGXFSZ) {
            if !INTERRUPTED.load(SeqCst) {
                first_sigint = Instant::now();
            }
            let again = signal.si_signo == SIGINT && INTERRUPTED.load(SeqCst) && first_sigint.elapsed() > ECHO;
            note(&signal);
            interrupt.store(true, SeqCst);
            if again || (WAITING.load(SeqCst) && (terminated() || terminal.is_none())) {
                // SAFETY: these are the modes that the terminal had before the prompt changed them.
                terminal.iter().for_each(|modes| unsafe { _ = libc::tcsetattr(0, libc::TCSANOW, modes) });
                pass_on_ctrl_c();
                signal_hook::low_level::exit(exit_code().into());
            }
        }
    });
}

fn note(signal: &libc::siginfo_t) {
    if signal.si_signo == SIGINT {
        TYPED.fetch_or(is_typed(signal), SeqCst);
        INTERRUPTED.store(true, SeqCst);
    } else {
        let _ = ENDING.compare_exchange(0, signal.si_signo, SeqCst, SeqCst);
    }
}

fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: a zeroed `sigaction` is valid, and without a new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(target_os = "linux")]
fn is_typed(signal: &libc::siginfo_t) -> bool {
    signal.si_code == libc::SI_KERNEL
}

#[cfg(not(target_os = "linux"))]
fn is_typed(signal: &libc::siginfo_t) -> bool {
    // SAFETY: reads a number; the terminal is no process.
    unsafe { signal.si_pid() == 0 }
}

/// After Ctrl-C, ends the process by SIGINT itself: a shell goes on with its loop if a program merely exits.
/// The leader of a session has no shell above it on that terminal.
pub fn pass_on_ctrl_c() {
    // SAFETY: none of these calls touches memory.
    unsafe {
        if TYPED.load(SeqCst) && libc::getsid(0) != libc::getpid() {
            libc::signal(SIGINT, libc::SIG_DFL);
            libc::raise(SIGINT);
        }
    }
}

/// For the prompt, which goes on after Ctrl-C.
pub fn forget_interruption() {
    [&INTERRUPTED, &TYPED].iter().for_each(|flag| flag.store(false, SeqCst));
}

/// The signal that is stopping the program.
pub fn received() -> Option<u8> {
    let signal = if terminated() { Some(ENDING.load(SeqCst)) } else { INTERRUPTED.load(SeqCst).then_some(SIGINT) };
    signal.map(|signal| signal as u8)
}

/// The shell's code for that signal. A rank that got none gives less than any that did.
pub fn exit_code() -> u8 {
    128 + received().unwrap_or(0)
}

/// Whether a signal other than SIGINT has come.
pub fn terminated() -> bool {
    ENDING.load(SeqCst) != 0
}

/// Reads input, during which a signal that ends the program does so at once.
pub fn waiting<T>(read: impl FnOnce() -> T) -> T {
    WAITING.store(true, SeqCst);
    if terminated() || (received().is_some() && !std::io::stdin().is_terminal()) {
        pass_on_ctrl_c();
        std::process::exit(exit_code().into());
    }
    let result = read();
    WAITING.store(false, SeqCst);
    result
}

/// Rhai copies and frees values by recursion, and no limit of its own bounds how deep a loop can nest them.
/// Call this at the top of the thread that runs scripts.
pub fn guard_stack() {
    static TOP: AtomicUsize = AtomicUsize::new(0);
    extern "C" fn on_fault(signal: libc::c_int, info: &libc::siginfo_t, _: *mut libc::c_void) {
        const MESSAGE: &str = "error: arrays, maps or closures are nested in each other too deep for the stack\n";
        // SAFETY: a fault has an address, and these calls are allowed in a handler. Any other fault recurs, unhandled.
        unsafe {
            if TOP.load(SeqCst).wrapping_sub(info.si_addr() as usize).abs_diff(crate::STACK_SIZE) < 1 << 20 {
                libc::write(2, MESSAGE.as_ptr().cast(), MESSAGE.len());
                libc::_exit(1);
            }
            libc::signal(signal, libc::SIG_DFL);
        }
    }
    // SAFETY: a zeroed `sigaction` is valid, and Rust has given the thread the spare stack that the handler runs on.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        TOP.store(&raw const action as usize, SeqCst);
        (action.sa_sigaction, action.sa_flags) = (on_fault as *const () as usize, libc::SA_SIGINFO | libc::SA_ONSTACK);
        libc::sigaction(libc::SIGSEGV, &action, std::ptr::null_mut());
    }
}
