fn main() -> std::process::ExitCode {
    aliascope::command_line()
}
