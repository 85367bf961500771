// Tables, and pairs of a name and a value.

#let facts(pairs, grey) = if pairs.len() > 0 {
  grid(columns: 2, column-gutter: 1.5em, row-gutter: 0.6em, ..pairs.map(((name, value)) => (text(fill: grey, name), value)).flatten())
}

// The type shrinks until the widest row fits the page.
#let results(entry) = {
  let widths = entry.headers.enumerate().map(((j, header)) => calc.max(
    ..header.split(" [").map(part => part.clusters().len() + 1),
    ..entry.rows.slice(0, calc.min(entry.rows.len(), 300)).map(row => row.at(j).clusters().len()),
  ))
  let size = calc.min(9pt, 490pt / (0.52 * widths.sum() + 1.0 * widths.len()))
  block(above: 1.2em, below: 0.5em, sticky: true, strong(entry.title))
  set text(size: calc.max(size, 5.5pt))
  table(
    columns: if widths.sum() > 45 { widths.map(width => (width + 2) * 1fr) } else { widths.len() },
    align: (x, y) => bottom + if entry.right.at(x) { right } else { left },
    inset: (x: 0.5em, y: 0.3em),
    stroke: (x, y) => if y == 0 { (top: 0.7pt, bottom: 0.4pt) },
    fill: (x, y) => if y > 0 and entry.tones.at(y - 1) == "flagged" { rgb("#fde3a7") } else if calc.even(y) and y > 0 { luma(245) },
    table.header(..entry.headers.map(header => strong(header.replace(" [", "\n[")))),
    ..entry.rows.flatten(),
    table.hline(stroke: 0.7pt),
  )
  if entry.note != "" { emph(entry.note) }
}
