//! The `indri` program.

fn main() -> std::process::ExitCode {
    indri::main()
}
