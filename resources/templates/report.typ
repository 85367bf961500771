#import "steps.typ": step
#import "tables.typ": facts, results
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

#text(size: 20pt, weight: "bold", data.title)
#facts(data.details, grey)
#if data.remarks.len() > 0 [== #data.words.remarks
  #list(..data.remarks)]

#for section in data.sections {
  heading(section.title)
  if section.description != "" { par(section.description) }
  if section.method != "" { par[#strong(data.words.method + ".") #section.method] }
  facts(section.facts, grey)
  if section.verdict != "" { par(strong(section.verdict)) }
  if section.problems.len() > 0 { list(..section.problems) }
  if section.figure != "" { align(center, image(bytes(section.figure), format: "svg", width: 100%)) }
  if section.results.len() > 0 { heading(level: 2, data.words.results) }
  for entry in section.results { results(entry) }
  if section.method != "" { heading(level: 2, data.words.input) }
  facts(section.choices, grey)
  for entry in section.inputs { results(entry) }
  if section.steps.len() > 0 { heading(level: 2, data.words.working) }
  for entry in section.steps { step(entry, data.colours) }
}

#block(breakable: false, above: 22mm, align(right, box(width: 80mm, stroke: (top: 0.5pt), inset: (top: 4pt),
  align(center, text(size: 8pt, fill: grey, data.words.signature)))))
