fn main() -> std::process::ExitCode {
    billhook::cli::main()
}
