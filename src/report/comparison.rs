//! What changed between two results, as text and HTML.

use super::html;
use super::layout::{Align, Page, columns, hanging};
use super::markup::escape;
use super::text::section;
use crate::study::Verdict;

/// A comparison, in words and rows of text.
pub struct Comparison {
    /// Of the earlier result and the later: the name of each, and its verdict.
    pub names: [String; 2],
    pub verdicts: [Verdict; 2],
    /// What happened, in a few sentences.
    pub summary: String,
    pub tables: Vec<Listing>,
    /// What could not be told, and how the shares were found.
    pub notes: Vec<String>,
}

pub struct Listing {
    pub title: String,
    pub headings: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Comparison {
    fn filled_tables(&self) -> impl Iterator<Item = &Listing> {
        self.tables.iter().filter(|table| !table.rows.is_empty())
    }

    pub fn to_text(&self) -> String {
        let side = |lead: &str, at: usize| {
            hanging(
                lead,
                &format!("{}: {}", self.verdicts[at], self.names[at]),
                Page::of_output().body(),
            )
        };
        let mut sections = vec![
            section("Compared", [side("before  ", 0), side("after   ", 1)].concat()),
            section("In short", hanging("", &self.summary, Page::of_output().body())),
        ];
        sections.extend(self.filled_tables().map(|table| section(&table.title, table.lines())));
        sections.push(section(
            "Notes",
            self.notes.iter().flat_map(|note| hanging("- ", note, Page::of_output().body())),
        ));
        sections.retain(|section| !section.is_empty());
        sections.join("\n")
    }

    pub fn to_html(&self) -> String {
        let [before, after] = self.verdicts;
        let sides = ["Before", "After"].into_iter().zip(&self.names).zip(self.verdicts);
        let sides = sides.map(|((side, name), verdict)| {
            vec![side.to_owned(), name.clone(), verdict.to_string()]
        });
        let mut body = format!(
            "<p class=\"verdict {}\">{before} to {after}</p>\n<p>{}</p>\n{}",
            after.name(),
            escape(&self.summary),
            html::table(&["", "Result", "Verdict"], &[], sides),
        );
        for Listing { title, headings, rows } in self.filled_tables() {
            body += &format!(
                "<h2>{}</h2>\n{}",
                escape(title),
                html::table(headings, &[Align::Left], rows.iter().cloned())
            );
        }
        if !self.notes.is_empty() {
            body += &format!("<h2>Notes</h2>\n{}", html::list(self.notes.iter().cloned()));
        }
        html::page(
            &format!("{before} to {after}: what changed"),
            "What changed",
            &format!("Standoff {}", crate::VERSION),
            &body,
        )
    }
}

impl Listing {
    /// In columns; or if those would be wider than the page, with each cell under the first of its row.
    fn lines(&self) -> Vec<String> {
        let headings = self.headings.iter().map(ToString::to_string).collect();
        let lines = columns(&[vec![headings], self.rows.clone()].concat(), &[]);
        let is_whole =
            |cell: &String| crate::picture::width(cell) < Page::of_output().columns() / 2;
        if lines.iter().all(|line| crate::picture::width(line) <= Page::of_output().body())
            && self.rows.iter().flatten().all(is_whole)
        {
            return lines;
        }
        let row = |row: &Vec<String>| {
            let cells = self.headings.iter().zip(row).skip(1).filter(|(_, cell)| !cell.is_empty());
            let others = cells.flat_map(|(heading, cell)| {
                hanging(&format!("    {heading}: "), cell, Page::of_output().body())
            });
            hanging("", &row[0], Page::of_output().body())
                .into_iter()
                .chain(others)
                .collect::<Vec<_>>()
        };
        self.rows.iter().flat_map(row).collect()
    }
}
