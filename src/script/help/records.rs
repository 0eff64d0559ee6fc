//! One record per function. Help, the reference, completion, the check of options, the standard
//! library's defaults and the tested examples all read these.
//!
//! A record is Markdown: `## names`, usage lines in backticks, prose, a list of options as
//! ``- `name` = `default`: meaning``, and an example in a fenced block. In the standard library
//! each line of a record begins with `///`.

use std::fmt::Write;
use std::sync::LazyLock;

use crate::model::{Outcome, Problem};
use crate::text::nearest;

pub const STDLIB: [(&str, &str); 4] = [
    ("media.rhai", include_str!("../../../stdlib/media.rhai")),
    ("shapes.rhai", include_str!("../../../stdlib/shapes.rhai")),
    ("pulses.rhai", include_str!("../../../stdlib/pulses.rhai")),
    ("math.rhai", include_str!("../../../stdlib/math.rhai")),
];

const NATIVE: &[&str] = &[
    include_str!("records/setup.md"),
    include_str!("records/tables.md"),
    include_str!("records/sources.md"),
    include_str!("records/running.md"),
    include_str!("records/monitors.md"),
    include_str!("records/modes.md"),
    include_str!("records/fields.md"),
    include_str!("records/complex.md"),
    include_str!("records/pictures.md"),
    include_str!("records/accuracy.md"),
    include_str!("records/language.md"),
];

#[derive(Default)]
pub struct Record {
    pub section: &'static str,
    pub names: Vec<&'static str>,
    /// Each with its backticks.
    pub usages: Vec<&'static str>,
    pub prose: Vec<&'static str>,
    pub options: Vec<OptionRecord>,
    pub example: Vec<&'static str>,
}

pub struct OptionRecord {
    pub name: &'static str,
    pub default: Option<&'static str>,
    /// What the standard library checks the value to be; written in brackets before the meaning.
    pub kind: Option<&'static str>,
    /// Empty if the next option's meaning covers this one too.
    pub meaning: &'static str,
}

pub fn all() -> &'static [Record] {
    static RECORDS: LazyLock<Vec<Record>> = LazyLock::new(|| {
        let comments = STDLIB
            .iter()
            .flat_map(|file| file.1.lines())
            .filter_map(|line| line.strip_prefix("///"))
            .map(|line| line.strip_prefix(' ').unwrap_or(line));
        parse(NATIVE.iter().flat_map(|text| text.lines()).chain(comments))
    });
    &RECORDS
}

fn parse(lines: impl Iterator<Item = &'static str>) -> Vec<Record> {
    let (mut records, mut section, mut in_example) = (Vec::<Record>::new(), "", false);
    for line in lines {
        if let Some(title) = line.strip_prefix("# ") {
            section = title;
        } else if let Some(names) = line.strip_prefix("## ") {
            records.push(Record { section, names: names.split(", ").collect(), ..Record::default() });
        } else if line.starts_with("```") {
            in_example = !in_example;
        } else if let Some(record) = records.last_mut().filter(|_| !line.is_empty()) {
            match line.strip_prefix("- ").and_then(|option| option.split_once("`: ")) {
                _ if in_example => record.example.push(line),
                Some((head, meaning)) => {
                    let (names, default) =
                        head.split_once("` = `").map_or((head, None), |(names, default)| (names, Some(default)));
                    let (kind, meaning) = meaning
                        .strip_prefix('(')
                        .and_then(|rest| rest.split_once(") "))
                        .map_or((None, meaning), |(kind, rest)| (Some(kind), rest));
                    let names: Vec<&str> = names.split(", ").map(|name| name.trim_matches('`')).collect();
                    let option = |(index, name): (usize, &&'static str)| OptionRecord {
                        name,
                        default,
                        kind,
                        meaning: if index + 1 == names.len() { meaning } else { "" },
                    };
                    record.options.extend(names.iter().enumerate().map(option));
                }
                None if record.prose.is_empty()
                    && line.starts_with('`')
                    && line.matches('`').count() == 2
                    && line.ends_with('`') =>
                {
                    record.usages.push(line)
                }
                None => record.prose.push(line),
            }
        }
    }
    records
}

pub fn find(name: &str) -> Option<&'static Record> {
    all().iter().find(|record| record.names.contains(&name))
}

/// The methods and properties of a type, as the usage lines show them.
pub fn members(type_name: &str) -> Vec<&'static str> {
    let receiver = format!("`{}.", if type_name == "solver" { "sim" } else { type_name });
    let uses = all().iter().flat_map(|record| &record.usages).filter_map(|usage| usage.strip_prefix(&receiver));
    let mut members: Vec<&str> = uses.filter_map(|rest| rest.split(['(', '`']).next()).collect();
    members.sort();
    members.dedup();
    members
}

impl Record {
    /// Each group of options that share a meaning: their names, their default and that meaning.
    fn option_rows(&self) -> impl Iterator<Item = (Vec<&'static str>, Option<&'static str>, &'static str)> {
        let groups = self.options.split_inclusive(|option| !option.meaning.is_empty());
        groups.map(|group| {
            (
                group.iter().map(|option| option.name).collect(),
                group[0].default.filter(|&default| default != "()"),
                group[group.len() - 1].meaning,
            )
        })
    }

    /// For a terminal.
    fn help(&self, width: usize) -> String {
        let wrapped = |text: &str, indent: &str| {
            textwrap::fill(text, textwrap::Options::new(width).initial_indent(indent).subsequent_indent(indent))
        };
        let usages: Vec<&str> = self.usages.iter().map(|usage| usage.trim_matches('`')).collect();
        let mut text = format!("{}\n\n{}\n", usages.join("\n"), wrapped(&self.prose.join(" "), "  "));
        if !self.options.is_empty() {
            text += "\nOptions:\n";
        }
        for (names, default, meaning) in self.option_rows() {
            let _ = writeln!(
                text,
                "  {}{}\n{}",
                names.join(", "),
                default.map_or(String::new(), |default| format!(" (default {default})")),
                wrapped(meaning, "      ")
            );
        }
        format!("{text}\nExample:\n  {}", self.example.join("\n  "))
    }

    fn markdown(&self) -> String {
        let usages: Vec<&str> = self.usages.iter().map(|usage| usage.trim_matches('`')).collect();
        let mut text = format!(
            "### {}\n\n```text\n{}\n```\n\n{}\n\n",
            self.names.join(", "),
            usages.join("\n"),
            self.prose.join("\n")
        );
        if !self.options.is_empty() {
            text += "| Option | Default | Meaning |\n|---|---|---|\n";
            for (names, default, meaning) in self.option_rows() {
                let _ = writeln!(
                    text,
                    "| `{}` | {} | {} |",
                    names.join("`, `"),
                    default.map_or(String::new(), |default| format!("`{default}`")),
                    meaning.replace('|', "\\|")
                );
            }
            text += "\n";
        }
        format!("{text}```rhai\n{}\n```\n", self.example.join("\n"))
    }
}

fn sections() -> impl Iterator<Item = &'static [Record]> {
    all().chunk_by(|a, b| a.section == b.section)
}

/// The help on one name, for a terminal.
pub fn help(name: &str, width: usize) -> Outcome<String> {
    let is_function = all().iter().any(|record| record.names.contains(&name));
    let fits = |record: &&Record| match is_function {
        true => record.names.contains(&name),
        false => record.options.iter().any(|option| option.name == name),
    };
    let found: Vec<String> = all().iter().filter(fits).map(|record| record.help(width)).collect();
    if found.is_empty() {
        let close = nearest(name, all().iter().flat_map(|record| record.names.iter().copied()));
        let advice = close.map_or("`help()` lists the topics".into(), |close| format!("did you mean `{close}`?"));
        return Err(Problem::new(format!("there is no help on `{name}`")).help(advice));
    }
    Ok(found.join("\n\n"))
}

/// Every name, by section.
pub fn overview(width: usize) -> String {
    let section = |records: &[Record]| {
        let mut names: Vec<&str> = records.iter().flat_map(|record| record.names.iter().copied()).collect();
        names.dedup();
        format!(
            "{}\n{}",
            records[0].section,
            textwrap::fill(
                &names.join(" "),
                textwrap::Options::new(width).initial_indent("  ").subsequent_indent("  ")
            )
        )
    };
    format!("{}\n\nhelp(name) tells more, with an example.", sections().map(section).collect::<Vec<_>>().join("\n"))
}

/// The whole reference, as Markdown.
pub fn reference() -> String {
    let mut text = String::from(
        "# Reference\n\n`fizeau reference` writes this page, and `help(name)` shows one entry. [The language](language.md) covers syntax, arithmetic and closures.\n\n",
    );
    for records in sections() {
        let link =
            |record: &Record| format!("[{}](#{})", record.names.join(", "), record.names.join("-").to_lowercase());
        let _ = writeln!(
            text,
            "- **{}**: {}",
            records[0].section,
            records.iter().map(link).collect::<Vec<_>>().join(" · ")
        );
    }
    for records in sections() {
        let _ = write!(
            text,
            "\n## {}\n\n{}",
            records[0].section,
            records.iter().map(Record::markdown).collect::<Vec<_>>().join("\n")
        );
    }
    text
}
