//! A report as a tree of blocks. It holds a user's text as it is, and each renderer escapes that.

use crate::{
    Error, Result,
    text::{counted, grouped},
};

/// Sections of blocks. A new block goes to the end of the last section.
pub struct Page<'a> {
    pub(super) sections: Vec<Vec<Block<'a>>>,
}

pub(super) enum Block<'a> {
    /// The lead has the tone, and the rest is plain.
    Sentence { tone: Tone, lead: String, rest: String },
    /// There may be millions of rows, so they are made as they are drawn. An error ends the page.
    Table { columns: Vec<Column>, rows: Box<dyn Iterator<Item = Result<Row>> + 'a> },
    /// Pages that are made as they are drawn. The first section of each goes on with the one before.
    Parts(Box<dyn Iterator<Item = Page<'a>> + 'a>),
    /// Why the page ends here. What comes before is still drawn.
    Failure(Error),
}

/// What a lead or a row is to the reader.
#[derive(Clone, Copy)]
pub(crate) enum Tone {
    Plain,
    Heading,
    Quiet,
    /// The events that a result is about.
    Marked,
    /// An answer that may be good news or bad.
    Decided,
    Undecided,
    Good,
    Bad,
}

pub(crate) struct Column {
    name: String,
    is_numbers: bool,
    is_shown: bool,
}

impl Column {
    /// Rows still have a cell for a column that is left out.
    pub(crate) fn only_if(self, is_shown: bool) -> Self {
        Self { is_shown, ..self }
    }
}

pub(crate) fn words(name: impl Into<String>) -> Column {
    Column { name: name.into(), is_numbers: false, is_shown: true }
}

pub(crate) fn numbers(name: impl Into<String>) -> Column {
    Column { name: name.into(), is_numbers: true, is_shown: true }
}

/// A cell past the last column is a remark, in words.
pub(super) fn holds_numbers(columns: &[Column], cell: usize) -> bool {
    columns.get(cell).is_some_and(|column| column.is_numbers)
}

pub(crate) struct Row {
    pub(super) tone: Tone,
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(crate) fn new(cells: impl IntoIterator<Item = String>) -> Self {
        Self { tone: Tone::Plain, cells: cells.into_iter().collect() }
    }

    pub(crate) fn marked_if(self, is_marked: bool) -> Self {
        if is_marked { Self { tone: Tone::Marked, ..self } } else { self }
    }

    pub(super) fn header(columns: &[Column]) -> Self {
        Self { tone: Tone::Heading, cells: columns.iter().map(|it| it.name.clone()).collect() }
    }
}

impl<'a> Page<'a> {
    /// What `describe` adds to an empty page, and then its error if it fails.
    pub(crate) fn of(describe: impl FnOnce(&mut Self) -> Result<()>) -> Self {
        let mut page = Self { sections: vec![Vec::new()] };
        if let Err(error) = describe(&mut page) {
            page.add(Block::Failure(error));
        }
        page
    }

    fn add(&mut self, block: Block<'a>) -> &mut Self {
        if let Some(section) = self.sections.last_mut() {
            section.push(block);
        }
        self
    }

    /// Starts a section.
    pub(crate) fn section(&mut self) -> &mut Self {
        self.sections.push(Vec::new());
        self
    }

    /// A sentence whose first words stand out.
    pub(crate) fn lead(&mut self, tone: Tone, lead: &str, rest: &str) -> &mut Self {
        self.add(Block::Sentence { tone, lead: lead.into(), rest: rest.into() })
    }

    pub(crate) fn say(&mut self, sentence: &str) -> &mut Self {
        self.lead(Tone::Plain, "", sentence)
    }

    /// A sentence after a short heading.
    pub(crate) fn fact(&mut self, topic: &str, sentence: &str) -> &mut Self {
        self.lead(Tone::Heading, &format!("{topic}:"), &format!(" {sentence}"))
    }

    pub(crate) fn table(
        &mut self,
        columns: impl IntoIterator<Item = Column>,
        rows: impl IntoIterator<Item = Row>,
    ) -> &mut Self {
        self.long_table(columns, Vec::from_iter(rows).into_iter().map(Ok))
    }

    /// A table whose rows are made only as they are drawn.
    pub(crate) fn long_table(
        &mut self,
        columns: impl IntoIterator<Item = Column>,
        rows: impl Iterator<Item = Result<Row>> + 'a,
    ) -> &mut Self {
        let mut columns = Vec::from_iter(columns);
        let is_shown = Vec::from_iter(columns.iter().map(|it| it.is_shown));
        columns.retain(|it| it.is_shown);
        let narrow = move |mut row: Row| {
            let mut is_shown = is_shown.iter();
            row.cells.retain(|_| is_shown.next() != Some(&false));
            row
        };
        let rows = Box::new(rows.fuse().map(move |row| row.map(&narrow)));
        self.add(Block::Table { columns, rows })
    }

    /// Says how many more there are than a table shows, if any, and where to find them.
    pub(crate) fn left_out(&mut self, count: usize, noun: Option<&str>, hint: &str) -> &mut Self {
        let more = match noun {
            _ if count == 0 => return self,
            Some(noun) => counted(count, &format!("more {noun}")),
            None => format!("{} more", grouped(count)),
        };
        self.say(&format!("… and {more}; {hint}."))
    }

    /// Describes each item only when all that comes before it has been drawn.
    pub(crate) fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: 'a>,
        describe: impl Fn(&mut Self, T) -> Result<()> + 'a,
    ) -> &mut Self {
        let parts = items.into_iter().map(move |item| Self::of(|page| describe(page, item)));
        self.add(Block::Parts(Box::new(parts)))
    }
}
