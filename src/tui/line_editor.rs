//! One line of text being typed.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::widgets::Paragraph;
use standoff_core::text::printable;
use tui_input::{Input, InputRequest};

use crate::picture::{fit, width};

/// What a key did to the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typed {
    Changed,
    Entered,
    Abandoned,
    /// The key is not the line's, such as Up or Tab.
    Other,
}

#[derive(Clone, Debug, Default)]
pub struct LineEditor {
    input: Input,
    /// The text is as it was offered: typing replaces it, and any other key keeps it.
    offered: bool,
}

impl LineEditor {
    /// A line that typing adds to.
    pub fn with(text: &str) -> Self {
        Self { input: Input::new(printable(text).into()), offered: false }
    }

    /// A line that typing replaces.
    pub fn offering(text: &str) -> Self {
        Self { offered: true, ..Self::with(text) }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    pub fn paste(&mut self, text: &str) {
        for letter in printable(text.trim_end()).chars().take(10_000) {
            self.key(KeyCode::Char(letter).into());
        }
    }

    pub fn key(&mut self, key: KeyEvent) -> Typed {
        let request = match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
            (KeyCode::Enter, _) => return Typed::Entered,
            (KeyCode::Esc, _) | (KeyCode::Char('c'), true) => return Typed::Abandoned,
            (KeyCode::Char(letter), false) => InputRequest::InsertChar(letter),
            (KeyCode::Backspace, _) => InputRequest::DeletePrevChar,
            (KeyCode::Delete, _) => InputRequest::DeleteNextChar,
            (KeyCode::Left, _) => InputRequest::GoToPrevChar,
            (KeyCode::Right, _) => InputRequest::GoToNextChar,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => InputRequest::GoToStart,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => InputRequest::GoToEnd,
            (KeyCode::Char('u'), true) => InputRequest::DeleteLine,
            (KeyCode::Char('w'), true) => InputRequest::DeletePrevWord,
            (KeyCode::Char('k'), true) => InputRequest::DeleteTillEnd,
            _ => return Typed::Other,
        };
        if std::mem::take(&mut self.offered) && matches!(request, InputRequest::InsertChar(_)) {
            self.input.reset();
        }
        self.input.handle(request);
        Typed::Changed
    }

    /// Draws `label` and the text on the first row of `area`, with the terminal's cursor in it.
    pub fn draw(&self, frame: &mut Frame, area: Rect, label: &str) {
        let label = fit(label, usize::from(area.width) * 2 / 3);
        let lead = (width(&label) as u16).min(area.width);
        let field =
            Rect { x: area.x + lead, width: area.width - lead, height: area.height.min(1), ..area };
        if field.is_empty() {
            return;
        }
        let scroll = self.input.visual_scroll(usize::from(field.width) - 1);
        let style = if self.offered {
            ratatui::style::Style::new().reversed()
        } else {
            ratatui::style::Style::new()
        };
        frame.render_widget(label, area);
        frame.render_widget(
            Paragraph::new(ratatui::text::Span::styled(self.text(), style))
                .scroll((0, scroll as u16)),
            field,
        );
        frame.set_cursor_position((
            field.x + self.input.visual_cursor().saturating_sub(scroll) as u16,
            field.y,
        ));
    }
}
