mod cgroup;
mod memory_guard;

#[global_allocator]
static ALLOCATOR: memory_guard::Guard = memory_guard::Guard;

fn main() -> std::process::ExitCode {
    fizeau::run_command_line()
}
