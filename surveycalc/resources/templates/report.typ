#import "steps.typ": step
#let data = json(bytes(sys.inputs.data))
#let (blue, grey) = (rgb(data.colours.observed), rgb(data.colours.known))
#set document(title: data.title)
#set text(size: 10pt, lang: data.language, number-type: "lining", number-width: "tabular", ligatures: false)
#set page(paper: "a4", margin: (x: 18mm, y: 20mm), footer: context text(size: 8pt, fill: grey)[
  #data.title #h(1fr) #counter(page).display("1 / 1", both: true)
])
#show heading.where(level: 1): it => block(width: 100%, above: 2em, below: 0.9em, inset: (bottom: 4pt), sticky: true,
  stroke: (bottom: 1pt + blue), text(size: 14pt, it.body))
#show heading.where(level: 2): it => block(above: 1.5em, below: 0.8em, sticky: true, text(size: 11.5pt, fill: blue, it.body))

#let facts(pairs) = if pairs.len() > 0 {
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

#text(size: 20pt, weight: "bold", data.title)
#facts(data.details)
#if data.remarks.len() > 0 [== #data.words.remarks
  #list(..data.remarks)]

#for section in data.sections {
  heading(section.title)
  if section.description != "" { par(section.description) }
  if section.method != "" { par[#strong(data.words.method + ".") #section.method] }
  facts(section.facts)
  if section.verdict != "" { par(strong(section.verdict)) }
  if section.problems.len() > 0 { list(..section.problems) }
  if section.figure != "" { align(center, image(bytes(section.figure), format: "svg", width: 100%)) }
  if section.results.len() > 0 { heading(level: 2, data.words.results) }
  for entry in section.results { results(entry) }
  if section.method != "" { heading(level: 2, data.words.input) }
  facts(section.choices)
  for entry in section.inputs { results(entry) }
  if section.steps.len() > 0 { heading(level: 2, data.words.working) }
  for entry in section.steps { step(entry, data.colours) }
}

#block(breakable: false, above: 22mm, align(right, box(width: 80mm, stroke: (top: 0.5pt), inset: (top: 4pt),
  align(center, text(size: 8pt, fill: grey, data.words.signature)))))
