fn main() -> std::process::ExitCode {
    fizeau::run_command_line()
}
