// Formulas one under another, on a page that is just as large as they are.
#let data = json(bytes(sys.inputs.data))
#set page(width: auto, height: auto, margin: 2pt, fill: none)
#set text(size: data.size * 1pt, top-edge: "bounds", bottom-edge: "bounds")
#stack(spacing: 0.6em, ..data.lines.map(source => eval("display(" + source + ")", mode: "math")))
