// The steps of the working. Mathematics comes as source that the program printed itself;
// all other text comes as strings and is never evaluated.

#let maths(source) = eval(source, mode: "math", scope: (blank: box(width: 5.5em, height: 1.1em, stroke: (bottom: 0.4pt))))

#let fitted(body, width) = {
  let natural = measure(body).width
  if natural > width { box(scale(width / natural * 100%, reflow: true, box(width: natural + 1pt, body))) } else { box(body) }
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

#let matrix(entry, colours) = {
  if "note" in entry { return [#maths(entry.name) #h(0.4em) #emph(entry.note)] }
  let label(source) = text(fill: rgb(colours.known), size: 0.85em, maths(source))
  let width = entry.cells.first().len()
  let top = int(entry.columns.len() > 0)
  let bottom = top + entry.rows.len() - 1
  let rule = 0.6pt + rgb(colours.text)
  let head = if top == 1 { ([], [], ..entry.columns.map(label), []) } else { () }
  let body = grid(
    columns: (auto, 0.3em, ..(auto,) * width, 0.3em),
    align: right + horizon,
    inset: (x, y) => (x: if x == 1 or x == width + 2 { 0pt } else { 0.45em }, y: 0.3em),
    stroke: (x, y) => if y >= top and (x == 1 or x == width + 2) {
      (
        left: if x == 1 { rule }, right: if x > 1 { rule },
        top: if y == top { rule }, bottom: if y == bottom { rule },
      )
    },
    ..head,
    ..entry.rows.zip(entry.cells).map(((name, cells)) => (label(name), [], ..cells.map(maths), [])).flatten(),
  )
  grid(columns: 2, align: horizon, column-gutter: 0.2em, maths(entry.name + " ="), body)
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
      par(leading: 1em, item.items.map(m => fitted(plain(matrix(m, colours)), size.width)).join(h(2em, weak: true) + [ ]))
    }
  }
})
