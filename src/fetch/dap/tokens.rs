//! The words, strings and marks of which DAP2's three kinds of text are made.

/// No real data set nests deeper than this. The limit keeps a reply from exhausting the stack.
pub(super) const MAX_DEPTH: usize = 16;

const MARKS: [char; 8] = ['{', '}', '[', ']', ';', ',', '=', ':'];
/// An error quotes this many letters of what it found.
const QUOTED_LETTERS: usize = 40;

/// What is left to read of a text.
pub(super) struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    /// Takes `mark` if it comes next.
    pub(super) fn take(&mut self, mark: char) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(mark) else {
            return false;
        };
        self.rest = rest;
        true
    }

    pub(super) fn expect(&mut self, mark: char) -> Result<(), String> {
        if self.take(mark) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{mark}`")))
        }
    }

    /// Takes `keyword` if it comes next. Servers differ in case, as in `Grid` and `GRID`.
    pub(super) fn expect_keyword(&mut self, keyword: &str) -> Result<(), String> {
        let mut ahead = Self::new(self.rest);
        match ahead.word() {
            Ok(word) if word.eq_ignore_ascii_case(keyword) => {
                self.rest = ahead.rest;
                Ok(())
            }
            _ => Err(self.unexpected(&format!("`{keyword}`"))),
        }
    }

    /// Takes a name or a number.
    pub(super) fn word(&mut self) -> Result<&'a str, String> {
        self.until(|letter| MARKS.contains(&letter))
    }

    /// Takes the name of an attribute, which may hold a colon, as in `xmlns:xsi`.
    pub(super) fn label(&mut self) -> Result<&'a str, String> {
        self.until(|letter| ['{', '}', ';', ','].contains(&letter))
    }

    /// Takes a string in quotes, or else a bare value.
    pub(super) fn value(&mut self) -> Result<String, String> {
        if !self.take('"') {
            return self.label().map(str::to_owned);
        }

        let mut value = String::new();
        let mut letters = self.rest.chars();
        while let Some(letter) = letters.next() {
            match letter {
                '"' => {
                    self.rest = letters.as_str();
                    return Ok(value);
                }
                '\\' => value.extend(letters.next()),
                _ => value.push(letter),
            }
        }
        Err("it ends inside a string".to_owned())
    }

    fn until(&mut self, is_end: impl Fn(char) -> bool) -> Result<&'a str, String> {
        let text = self.rest.trim_start();
        let end =
            text.find(|letter: char| letter.is_whitespace() || letter == '"' || is_end(letter));
        let (word, rest) = text.split_at(end.unwrap_or(text.len()));
        if word.is_empty() {
            return Err(self.unexpected("a word"));
        }
        self.rest = rest;
        Ok(word)
    }

    fn unexpected(&self, wanted: &str) -> String {
        let found: String = self
            .rest
            .trim_start()
            .chars()
            .take(QUOTED_LETTERS)
            .collect();
        if found.is_empty() {
            format!("it ends where {wanted} should be")
        } else {
            format!("it has {found:?} where {wanted} should be")
        }
    }
}
