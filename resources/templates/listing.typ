// The tables of a report.

#let _SIZE = 8.5pt
#let _SMALLEST = 6.5pt
// Below this a table's text wraps. A long table, which cannot wrap cheaply, goes down to _TINY first.
#let _TINY = 5pt
#let _PITCH = 11.6pt
#let _PAD = 0.45em
// What a page needs for a long table's title and header, and the rows that the heading of its first page takes.
#let _HEAD = 49pt
#let _HEADING_ROWS = 3
// About two pages of rows.
#let _LONG = 118
// A table of so few rows stays on one page.
#let _UNBROKEN = 12
#let _STRIPE = luma(245)
#let _FLAG = rgb("#fde3a7")

// A cell costs Typst 10 kB, so a table of more than two pages is set in pieces whose columns are paragraphs.
#let is-long(entry) = entry.kind == "listing" and entry.tones.len() > _LONG

#let _header(entry, j, stacked) = strong(if stacked { entry.headers.at(j).replace(" [", "\n[") } else { entry.headers.at(j) })

// In a context. The widths are those at _SIZE.
#let _widths(entry, stacked) = entry.widest.enumerate().map(((j, cells)) => {
  let width(body) = measure(text(size: _SIZE, box(inset: (x: _PAD), body))).width
  calc.max(width(_header(entry, j, stacked)), ..cells.map(width)) + 0.5pt
})

#let _side(entry, j) = if entry.right.at(j) { right } else { left }

#let _fill(tone, row) = if tone == "flagged" { _FLAG } else if calc.odd(row) { _STRIPE }

// Text that follows numbers stands off from them.
#let _inset(entry, j, y) = (y: y, right: _PAD, left: _PAD + if j > 0 and entry.right.at(j - 1) and not entry.right.at(j) { 0.8em } else { 0em })

#let _cells(entry, tones, rows, columns, stacked) = table(
  columns: columns,
  align: (x, y) => (if y == 0 { bottom } else { top }) + _side(entry, x),
  inset: (x, y) => _inset(entry, x, 0.36em),
  stroke: (x, y) => if y == 0 { (top: 0.6pt, bottom: 0.3pt) },
  fill: (x, y) => if y > 0 { _fill(tones.at(y - 1), y - 1) },
  table.header(..range(entry.headers.len()).map(j => _header(entry, j, stacked))),
  ..rows,
  table.hline(stroke: 0.6pt),
)

#let _piece(entry, columns, stacked) = block(breakable: false, spacing: 0pt, stroke: (y: 0.6pt), {
  let across = range(entry.headers.len())
  let line(y, cells) = grid(columns: columns, align: (x, _) => bottom + _side(entry, x), inset: (x, _) => _inset(entry, x, y), ..cells)
  block(spacing: 0pt, stroke: (bottom: 0.3pt), line(0.36em, across.map(j => _header(entry, j, stacked))))
  block(spacing: 0pt, {
    for row in range(entry.tones.len()) {
      let fill = _fill(entry.tones.at(row), row)
      if fill != none { place(top + left, dy: row * _PITCH, rect(width: 100%, height: _PITCH, fill: fill)) }
    }
    // Every line is one pitch high, whatever its letters, so the columns keep step.
    set text(top-edge: 0.74 * _PITCH, bottom-edge: -0.26 * _PITCH)
    set par(leading: 0pt)
    // A no-break space keeps a first or last line that is empty, and is copied as a blank.
    // The box is too wide for any line to wrap.
    line(0pt, across.map(j => box(width: 100%, {
      let lines = entry.columns.at(j)
      for end in (0, -1) { if lines.at(end).trim() == "" { lines.at(end) = "\u{a0}" } }
      let cells = lines.join("\n")
      if entry.right.at(j) { pad(left: -100pt, cells) } else { pad(right: -100pt, cells) }
    })))
  })
})

// Typst hashes the arguments of every call, so a helper is never handed more of a long table than it sets.
#let listing(whole, room, height) = context {
  let (count, entry) = (whole.tones.len(), (..whole, tones: (), columns: ()))
  let gaps = 0.8 * _SIZE * range(1, entry.right.len()).filter(j => entry.right.at(j - 1) and not entry.right.at(j)).len()
  let stacked = _widths(entry, false).sum() + gaps > room
  let widths = _widths(entry, stacked)
  let size = _SIZE * calc.min(1, room / (widths.sum() + gaps))
  let shares = widths.enumerate().map(((j, width)) => {
    (width + (_inset(entry, j, 0pt).left - _PAD).em * _SIZE) / 1pt * 1fr
  })
  let rows() = if whole.columns.len() == 1 { whole.columns.first() } else { array.zip(..whole.columns).flatten() }
  let title = if entry.title != "" { block(above: 1.5em, below: 0.5em, sticky: true, text(size: 9.5pt, strong(entry.title))) }
  title
  if is-long(whole) and size >= _TINY {
    set text(size: size)
    let piece = calc.floor((height - _HEAD) / _PITCH)
    let ends = range(piece - _HEADING_ROWS, count, step: piece) + (count,)
    for (start, end) in (0, ..ends).zip(ends) {
      if start > 0 { pagebreak() + title }
      let columns = ()
      for cells in whole.columns { columns.push(cells.slice(start, end)) }
      _piece((..entry, tones: whole.tones.slice(start, end), columns: columns), shares, stacked)
    }
  } else if size >= _SMALLEST {
    set text(size: size)
    // A few short columns stay together, where the eye can cross them.
    let spread = calc.min(room, 1.7 * (widths.sum() + gaps))
    block(width: if spread > 0.8 * room { room } else { spread }, breakable: count > _UNBROKEN, above: 0.7em, below: 0.7em, _cells(entry, whole.tones, rows(), shares, stacked))
  } else {
    set text(size: if entry.right.filter(side => side).len() > 6 { calc.max(size, _TINY) } else { 7.5pt })
    // A word that is wider than its column may break anywhere.
    show regex("\\S{24,}"): word => word.text.clusters().join("\u{200b}")
    block(above: 0.7em, below: 0.7em, _cells(entry, whole.tones, rows(), widths.len(), stacked))
  }
}
