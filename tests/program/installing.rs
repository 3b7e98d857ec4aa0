//! What a new user meets first: completions, manual pages, and the messages of a false start.

use super::Shell;

/// The commands that `indri --help` lists, but for `help`.
fn commands(shell: &Shell) -> Vec<String> {
    let help = shell.run("--help").out;
    let rows = help.lines().skip_while(|line| *line != "Commands:").take_while(|line| !line.is_empty());
    let names = rows.filter_map(|row| row.strip_prefix("  ")?.split(' ').next());
    let names: Vec<_> = names.filter(|name| !["", "help"].contains(name)).map(String::from).collect();
    assert!(names.len() > 10, "{help}");
    names
}

#[test]
fn each_shell_is_offered_the_commands_of_the_help() {
    let shell = Shell::new();
    for name in ["bash", "zsh", "fish"] {
        let script = shell.run(&format!("completions {name}")).out;
        for word in commands(&shell).iter().map(String::as_str).chain(["main-lobe", "sdif-1trc"]) {
            assert!(script.contains(word), "{name} lacks {word}");
        }
        assert!(!script.contains("write-manual"), "{name}");
    }
    assert!(!shell.run("--help").out.contains("write-manual"));
}

#[test]
fn zsh_takes_a_command_or_a_file_first_and_options_after_files() {
    let script = Shell::new().run("completions zsh").out;
    assert!(script.contains("{_indri_commands; _files}") && script.contains("(*[./]*) _files"));
    assert!(!script.contains("$line[2]") && !script.contains("'*::"));
}

#[cfg(target_os = "linux")]
#[test]
fn bash_completes_commands_options_and_values() {
    let shell = Shell::new();
    std::fs::write(shell.path("indri.bash"), shell.run("completions bash").out).unwrap();
    let complete = |line: &str| {
        let script = format!(
            "source ./indri.bash; COMP_WORDS=({line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _indri indri ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}; echo -n ${{COMPREPLY[@]}}"
        );
        let output = std::process::Command::new("bash").args(["-c", &script]).current_dir(&shell.0).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    assert_eq!(complete("indri re"), "render rework");
    assert_eq!(complete("indri library list violin --se"), "--search");
    assert_eq!(complete("indri analyze tone.flac --method w"), "wavelet");
}

#[test]
fn each_command_has_a_manual_page() {
    let shell = Shell::new();
    shell.run("write-manual . 2026-01-31");
    let page = |name: &str| std::fs::read_to_string(shell.path(name)).expect(name).replace("\\-", "-");
    for command in commands(&shell) {
        assert!(page("indri.1").contains(&format!("indri-{command}(1)")), "{command}");
        let text = page(&format!("indri-{command}.1"));
        assert!(text.contains(&format!(".TH indri-{command} 1 2026-01-31")), "{text}");
        assert!(text.contains(".SH EXAMPLES"), "{text}");
    }
    assert!(page("indri-library-add.1").contains("--tags"));
}

#[cfg(all(feature = "gui", target_os = "linux"))]
#[test]
fn without_a_display_the_window_points_to_the_commands() {
    let done = Shell::new().attempt("tone.flac");
    assert_eq!(done.status, Some(1));
    assert!(done.errors.contains("no display") && done.errors.contains("--help"), "{}", done.errors);
}

#[test]
fn a_mistyped_command_is_blamed_and_not_its_options() {
    let shell = Shell::new();
    for (line, blamed) in [
        ("analize tone.flac -o tone.indri", "`analize` is neither"),
        ("analyze tone.flac --colour", "'--colour'"),
        ("tone.flac -o tone.indri", "'-o'"),
        ("write-manual .", "<YYYY-MM-DD>"),
    ] {
        let done = shell.attempt(line);
        assert_eq!(done.status, Some(2), "{line}");
        assert!(done.errors.contains(blamed), "{line}: {}", done.errors);
    }
}
