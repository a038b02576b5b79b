//! Python: nested lists of `fractions.Fraction`, which need only the standard library.

use std::io::{self, Write};

use super::listing::Listing;
use super::{Indexing, cells, describe, layout};

pub(super) fn write(listing: &Listing, out: &mut dyn Write) -> io::Result<()> {
    layout::comment(out, "#", &describe::heading(listing))?;
    writeln!(out, "# For doubles, use numpy.array(item, dtype=float).")?;
    writeln!(out, "\nfrom fractions import Fraction")?;
    for item in &listing.items {
        let name = &item.name;
        writeln!(out)?;
        let caption = describe::caption(item, Indexing::NESTED);
        layout::comment(out, "#", &caption)?;
        let entries = cells::fractions(
            item.table,
            |n| format!("Fraction({n})"),
            |n, d| format!("Fraction({n}, {d})"),
        );
        let rows = layout::nested(entries, item.table.shape(), ['[', ']'], 0);
        writeln!(out, "{name} = {rows}")?;
    }
    Ok(())
}
