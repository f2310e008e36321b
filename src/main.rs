//! The `exactnet` command.

fn main() -> std::process::ExitCode {
    exactnet::command_line().into()
}
