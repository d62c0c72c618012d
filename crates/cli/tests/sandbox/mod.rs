//! Runs the command in a folder of its own.

#![allow(dead_code, reason = "each test file uses some of this")]

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

pub(crate) struct Sandbox(tempfile::TempDir);

pub(crate) struct Run {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Sandbox {
    pub(crate) fn with_files(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        for (name, contents) in files {
            fs::write(sandbox.path(name), contents).unwrap();
        }
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        self.run_with(arguments, |command| command)
    }

    /// `input` must fit into a pipe's buffer.
    pub(crate) fn pipe(&self, input: &str, arguments: &str) -> Run {
        let (reader, mut writer) = std::io::pipe().unwrap();
        writer.write_all(input.as_bytes()).unwrap();
        drop(writer);
        self.run_with(arguments, |command| command.stdin(reader))
    }

    pub(crate) fn run_with(
        &self,
        arguments: &str,
        change: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_minwise"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        let output = change(&mut command).output().unwrap();
        Run {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    /// Standard output, if the run succeeded.
    #[track_caller]
    pub(crate) fn success(&self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout.clone()
    }

    #[track_caller]
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.success()).unwrap()
    }

    #[track_caller]
    pub(crate) fn assert_fails(&self, status: i32, message: &str) {
        assert!(self.stderr.contains(message), "{}", self.stderr);
        assert_eq!((self.status, &*self.stdout), (Some(status), ""));
    }
}
