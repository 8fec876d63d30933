//! How a table is being looked at: which rows, in what order, and which cell is chosen.

use std::cmp::Ordering;

use standoff_core::outcome::{Cell, ResultTable};
use standoff_core::units::Quantity;
use standoff_core::{Problem, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Falling,
    Rising,
}

/// What a row must have to be shown.
#[derive(Clone, Debug)]
enum Test {
    /// These lower-case letters, in any cell of text.
    Contains(String),
    /// A number in `column` that lies on one of these `sides` of a `bound` in SI.
    Compares { column: usize, sides: Vec<Ordering>, bound: f64 },
}

#[derive(Clone, Debug)]
pub struct Filter {
    /// As it was typed.
    pub text: String,
    /// As a caption says it.
    pub label: String,
    test: Test,
}

#[derive(Clone, Debug, Default)]
pub struct TableView {
    /// The chosen one of [`Self::rows`].
    pub row: usize,
    pub column: usize,
    /// The column that the rows are sorted by.
    pub order: Option<(usize, Direction)>,
    pub filter: Option<Filter>,
    /// The indices of the table's rows that pass the filter, in order.
    pub rows: Vec<usize>,
    /// The names of the columns that the order and the filter were chosen for.
    headings: Vec<String>,
}

impl Filter {
    /// Some letters to look for; or `>`, `>=`, `<` or `<=` and a bound for `column`, in its unit unless it has another.
    pub fn parse(text: &str, table: &ResultTable, column: usize) -> Result<Self> {
        let Some(bound) = text.strip_prefix(['>', '<']) else {
            return Ok(Self {
                text: text.to_owned(),
                label: format!("`{text}`"),
                test: Test::Contains(text.to_lowercase()),
            });
        };
        let Some((name, unit)) =
            table.columns.get(column).and_then(|own| Some((&own.name, own.unit.as_ref()?)))
        else {
            return Err(Problem::new("the chosen column holds no numbers")
                .help("choose another with h and l")
                .into());
        };
        let at_bound = bound.starts_with('=').then_some(Ordering::Equal);
        let bound = bound.trim_start_matches('=');
        let value = match bound.trim().parse::<f64>() {
            Ok(number) => unit.of(number),
            Err(_) => bound.trim().parse::<Quantity>()?.expect(unit.dimension())?,
        };
        let side = if text.starts_with('>') { Ordering::Greater } else { Ordering::Less };
        Ok(Self {
            text: text.to_owned(),
            label: format!("{name} {text}"),
            test: Test::Compares {
                column,
                sides: [side].into_iter().chain(at_bound).collect(),
                bound: value.si(),
            },
        })
    }

    fn passes(&self, row: &[Cell]) -> bool {
        match &self.test {
            Test::Contains(wanted) => row.iter().any(
                |cell| matches!(cell, Cell::Text(text) if text.to_lowercase().contains(wanted)),
            ),
            Test::Compares { column, sides, bound } => {
                matches!(row[*column], Cell::Number(value) if value.partial_cmp(bound).is_some_and(|side| sides.contains(&side)))
            }
        }
    }
}

impl TableView {
    /// Sorts by the chosen column: one way, then the other, then not at all. Numbers start with the largest.
    pub fn sort(&mut self, table: &ResultTable) {
        let is_text = table.columns.get(self.column).is_none_or(|column| column.unit.is_none());
        let [first, second] = if is_text {
            [Direction::Rising, Direction::Falling]
        } else {
            [Direction::Falling, Direction::Rising]
        };
        self.order = match self.order.filter(|(column, _)| *column == self.column) {
            None => Some((self.column, first)),
            Some((column, direction)) => (direction == first).then_some((column, second)),
        };
        self.row = 0;
        self.refresh(table);
    }

    /// Finds the rows to show. A table with other columns starts afresh.
    pub fn refresh(&mut self, table: &ResultTable) {
        let headings: Vec<String> =
            table.columns.iter().map(|column| column.name.clone()).collect();
        if headings != self.headings {
            *self = Self { headings, ..Self::default() };
        }
        let passes =
            |at: &usize| self.filter.as_ref().is_none_or(|filter| filter.passes(&table.rows[*at]));
        self.rows = (0..table.rows.len()).filter(passes).collect();
        if let Some((column, direction)) =
            self.order.filter(|(column, _)| *column < table.columns.len())
        {
            self.rows.sort_by(|a, b| {
                compare(&table.rows[*a][column], &table.rows[*b][column], direction)
            });
        }
        self.row = self.row.min(self.rows.len().saturating_sub(1));
    }
}

/// Empty cells come last in either `direction`.
fn compare(a: &Cell, b: &Cell, direction: Direction) -> Ordering {
    let rank = |cell: &Cell| match cell {
        Cell::Number(_) => 0,
        Cell::Text(_) => 1,
        _ => 2,
    };
    let rising = match (a, b) {
        (Cell::Number(a), Cell::Number(b)) => a.total_cmp(b),
        (Cell::Text(a), Cell::Text(b)) => {
            a.chars().flat_map(char::to_lowercase).cmp(b.chars().flat_map(char::to_lowercase))
        }
        _ => return rank(a).cmp(&rank(b)),
    };
    if direction == Direction::Rising { rising } else { rising.reverse() }
}
