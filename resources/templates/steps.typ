// The steps of the working. Mathematics comes as source that the program printed itself;
// all other text comes as strings and is never evaluated.

#let blank = box(width: 5.5em, height: 1.1em, stroke: (bottom: 0.5pt + luma(125)))
#let maths(source) = eval(source, mode: "math", scope: (blank: blank))

#let number(parts) = if parts == none { blank } else {
  let (head, exponent, tail) = parts
  box(text(font: "New Computer Modern", if exponent == "" { head } else [#head#super(typographic: false, size: 0.7em, exponent)#tail]))
}

// A part that is wider than the page is set in the smaller inline style, which can break.
#let chain(entry, width, colours) = {
  let last = entry.parts.len() - 1
  let parts = entry.parts.enumerate().map(((i, source)) => {
    let lead = if i > 0 { "= " } else { "" }
    let whole = maths("display(" + lead + source + ")")
    // Measuring sets the part a second time, and most parts are too short to need it.
    let room = width - 2em.to-absolute()
    let body = if entry.lengths.at(i) * 0.9em.to-absolute() < room or measure(whole).width < room { box(whole) } else { maths(lead + source) }
    if i == last and entry.result { text(fill: rgb(colours.unknown), body) } else { body }
  })
  par(hanging-indent: 1.5em, leading: 0.7em, parts.join([ ]))
}

#let matrix(entry, room, colours) = {
  if "note" in entry { return [#maths(entry.name) #h(0.4em) #emph(entry.note)] }
  let label(source) = text(fill: rgb(colours.known), size: 0.85em, maths(source))
  let width = entry.cells.first().len()
  let top = int(entry.columns.len() > 0)
  let bottom = top + entry.rows.len() - 1
  let rule = 0.6pt + rgb(colours.text)
  let head = if top == 1 { ([], [], ..entry.columns.map(label), []) } else { () }
  // With sizes that are known beforehand, each cell is set once and not a dozen times.
  let widest(items) = calc.max(..items.map(item => measure(item).width))
  let widths = range(width).map(j => 0.9em + widest(
    entry.cells.map(row => number(row.at(j))) + if top == 1 { (label(entry.columns.at(j)),) } else { () }
  ) + 1pt)
  let body = grid(
    columns: (0.9em + 1pt + widest(entry.rows.map(label)), 0.3em, ..widths, 0.3em),
    rows: 1.35em,
    align: right + horizon,
    inset: (x, y) => (x: if x == 1 or x == width + 2 { 0pt } else { 0.45em }, y: 0pt),
    stroke: (x, y) => if y >= top and (x == 1 or x == width + 2) {
      (
        left: if x == 1 { rule }, right: if x > 1 { rule },
        top: if y == top { rule }, bottom: if y == bottom { rule },
      )
    },
    ..head,
    ..entry.rows.zip(entry.cells).map(((name, cells)) => (label(name), [], ..cells.map(number), [])).flatten(),
  )
  let name = maths(entry.name + " =")
  let (lead, across) = (measure(name).width + 0.3em, widths.sum() + 1.5em + 1pt + widest(entry.rows.map(label)))
  let height = 1.35em * (bottom + 1)
  let whole = box(width: lead + across, height: height, {
    place(left + horizon, name)
    place(dx: lead, body)
  })
  let natural = (lead + across).to-absolute()
  if natural > room { box(scale(room / natural * 100%, reflow: true, whole)) } else { whole }
}

#let step(entry, colours) = layout(size => {
  set text(top-edge: "bounds", bottom-edge: "bounds")
  set par(spacing: 0.85em)
  let plain(body) = text(top-edge: "cap-height", bottom-edge: "baseline", body)
  if entry.chapter != "" {
    block(sticky: true, above: 1.4em, below: 1em, plain(text(size: 1.25em, weight: "bold", entry.chapter)))
  }
  if entry.title != "" {
    block(sticky: true, above: 1.3em, below: 0.9em,
      plain(text(weight: "bold", fill: rgb(colours.observed))[#entry.number #h(0.5em) #entry.title]))
  }
  for item in entry.blocks {
    if item.kind == "text" {
      par(plain(item.text))
    } else if item.kind == "given" {
      par(leading: 0.7em, item.lines.map(line => box(maths(line))).join(h(2em, weak: true) + [ ]))
    } else if item.kind == "line" {
      chain(item, size.width, colours)
    } else {
      par(leading: 1em, item.items.map(m => plain(context matrix(m, size.width, colours))).join(h(2em, weak: true) + [ ]))
    }
  }
})
