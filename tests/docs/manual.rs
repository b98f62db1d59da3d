//! Reads the pages of the manual.

use crate::common::project_path;

pub fn page(path: &str) -> String {
    std::fs::read_to_string(project_path(path)).unwrap().replace("\r\n", "\n")
}

/// The contents of each fenced block of this kind in a page.
pub fn blocks(path: &str, kind: &str) -> Vec<String> {
    let blocks = blocks_in(&page(path), kind);
    assert!(!blocks.is_empty(), "{path} has no {kind} block");
    blocks
}

pub fn blocks_in(text: &str, kind: &str) -> Vec<String> {
    let block = |rest: &str| rest.split_once("```").unwrap().0.to_owned();
    text.split(&format!("```{kind}\n")).skip(1).map(block).collect()
}
