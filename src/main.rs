//! The `standoff` command.

fn main() -> std::process::ExitCode {
    standoff::main(standoff::registry())
}
