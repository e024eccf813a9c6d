//! The `promtool` program.

fn main() -> std::process::ExitCode {
    promtool::cli::run().into()
}
