use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    #[track_caller]
    pub fn passed(self) -> Ran {
        assert_eq!(self.code, Some(0), "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn failed(self, words: &str) -> Ran {
        assert!(
            self.code == Some(1) && self.err.contains(words),
            "wanted \"{words}\", got {:?}: {}",
            self.code,
            self.err
        );
        self
    }

    pub fn warnings(&self) -> usize {
        self.err.lines().filter(|line| line.starts_with("warning")).count()
    }
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files of a folder of the project that have an ending, in order.
pub fn files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut found: Vec<PathBuf> = all.filter(|path| path.extension().is_some_and(|own| own == ending)).collect();
    found.sort();
    assert!(!found.is_empty());
    found
}

/// An empty folder to run in.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Desk {
        Desk(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Desk {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = std::fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into())
            .collect();
        names.sort();
        names
    }

    pub fn pipe(&self, arguments: &[&str], input: &str) -> Ran {
        self.execute(Command::new(env!("CARGO_BIN_EXE_fizeau")), arguments, input)
    }

    /// Runs under the given options of `ulimit`.
    pub fn limited(&self, limits: &str, arguments: &[&str]) -> Ran {
        let mut shell = Command::new("bash");
        shell.args(["-c", &format!("ulimit {limits}; exec \"$0\" \"$@\""), env!("CARGO_BIN_EXE_fizeau")]);
        self.execute(shell, arguments, "")
    }

    fn execute(&self, mut command: Command, arguments: &[&str], input: &str) -> Ran {
        command.args(arguments).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        Ran {
            code: output.status.code(),
            out: String::from_utf8_lossy(&output.stdout).into(),
            err: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        self.pipe(arguments, "")
    }

    pub fn script(&self, text: &str) -> Ran {
        self.write("script.rhai", text).run(&["script.rhai"])
    }
}
