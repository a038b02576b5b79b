//! The words that steer a program, in all its languages.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Condition,
    /// Starts another branch of a condition.
    Else,
    Case,
    Loop,
    Function,
    /// Leaves a block.
    Exit,
    End,
    /// Changes nothing that is followed here, but is no operand.
    Other,
}

/// The letters of the longest keyword.
const LONGEST: usize = 13;

impl Keyword {
    /// The keyword that `word` is. Fortran's may be in any case.
    pub fn of(word: &str) -> Option<Self> {
        let mut letters = [0; LONGEST];
        let lower = letters.get_mut(..word.len())?;
        lower.copy_from_slice(word.as_bytes());
        lower.make_ascii_lowercase();
        Some(match &*lower {
            b"if" | b"switch" | b"match" => Self::Condition,
            b"else" | b"elif" | b"elseif" => Self::Else,
            b"case" | b"default" | b"otherwise" => Self::Case,
            b"for" | b"while" | b"do" => Self::Loop,
            b"def" | b"function" | b"fn" | b"func" | b"subroutine" => Self::Function,
            b"return" | b"break" | b"continue" => Self::Exit,
            b"end" | b"endif" | b"enddo" | b"endfor" | b"endfunction" | b"endsubroutine" => {
                Self::End
            }
            b"and" | b"or" | b"not" | b"in" | b"is" | b"then" | b"as" | b"yield" => Self::Other,
            b"let" | b"const" | b"var" | b"mut" => Self::Other,
            _ => return None,
        })
    }
}
