//! The README and the docs, held against the product.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

#[test]
fn the_tour_gives_the_answers_that_its_comments_promise() {
    let readme = read("README.md");
    let tour = readme.split("```sh\n").find(|block| block.contains("api()")).unwrap().split("```").next().unwrap();
    let (server, mut shell) = (Server::shared(), Command::new("bash"));
    shell.env("URL", &server.url).env("KEY", server.tenant(None).client.key.unwrap()).env("no_proxy", "*");
    let output = shell.args(["-ec", tour]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let promises: Vec<&str> = tour.lines().filter_map(|line| Some(line.split_once("  # ")?.1)).collect();
    let answers = String::from_utf8(output.stdout).unwrap();
    assert_eq!(promises.len(), 2);
    for (promise, answer) in promises.iter().rev().zip(answers.lines().rev()) {
        assert!(answer.contains(&format!("{promise},")), "{promise} is not in {answer}");
    }
}

#[test]
fn every_setting_is_documented() {
    let help = String::from_utf8(Server::command().arg("--help").output().unwrap().stdout).unwrap();
    let variables: Vec<&str> = help.split("[env: ").skip(1).filter_map(|rest| rest.split(['=', ']']).next()).collect();
    assert!(variables.contains(&"DATABASE_URL"));
    let page = read("docs/configuration.md");
    let missing: Vec<_> = variables.iter().filter(|variable| !page.contains(&format!("`{variable}`"))).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    let pages_in = |folder: &str| fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let paths = pages_in("docs").chain(pages_in("docs/differences")).chain([root().join("README.md")]);
    let pages: Vec<PathBuf> =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect();
    for page in pages {
        let text = read(&page);
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.starts_with("http")) {
            assert!(page.with_file_name(target).exists() || target.is_empty(), "{} links to {target}", page.display());
        }
    }
}
