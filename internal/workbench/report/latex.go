package report

// A table has to fit the text of a standard article with no package but booktabs, so nothing can be
// scaled. It takes a smaller font, then joins its words into one column that wraps, and then
// goes on in further tables.

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Lengths in points, and on the high side.
const (
	textWidth = 342.0
	// wordsWidth is the most that the columns of words may take.
	wordsWidth = 130.0
	// pageLines is how many lines fit a page beside the caption and the notes.
	pageLines = 36
)

// LaTeX holds tables back until it finds room for them, and fails when too many are waiting.
// So a page break flushes them after every mostFloats.
const mostFloats = 16

// A font has the width of a digit, and the space on either side of a column.
type font struct {
	command        string
	digit, padding float64
}

var (
	normal   = font{"", 5, 6}
	small    = font{`\footnotesize\setlength{\tabcolsep}{3pt}`, 4.25, 3}
	smallest = font{`\scriptsize\setlength{\tabcolsep}{2.5pt}`, 4, 2.5}
)

// glyphs has the widths of Computer Modern in digits, rounded up. Any other character counts as the last.
var glyphs = []struct {
	letters string
	width   float64
}{{"ijlf.,:;- ", 0.67}, {"rst()", 0.8}, {"cez", 0.9}, {"ago/*0123456789", 1}, {"bdhknpquvxyδγ†‡§¶", 1.12}, {"MW", 2.1}, {"", 1.7}}

func (f font) width(cell string) (width float64) {
	for _, r := range cell {
		k := 0
		for k < len(glyphs)-1 && !strings.ContainsRune(glyphs[k].letters, r) {
			k++
		}
		if width += glyphs[k].width * f.digit; strings.HasPrefix(latex(string(r)), "(U+") {
			width += 8 * f.digit
		}
	}
	return width
}

// column returns the width of a column whose title has a word on each line.
func (f font) column(g grid, column int) (width float64) {
	for _, word := range titleLines(g.header[column]) {
		width = max(width, f.width(word))
	}
	for _, row := range g.rows {
		width = max(width, f.width(row[column]))
	}
	return width + 2*f.padding
}

func (f font) columns(g grid, from, to int) (width float64) {
	for column := from; column < to; column++ {
		width += f.column(g, column)
	}
	return width
}

// titleLines breaks a title at its spaces, and a long word after its signs.
func titleLines(title string) (lines []string) {
	const longest = 12
	for word := range strings.FieldsSeq(title) {
		for letters := []rune(word); len(letters) > 0; {
			end := len(letters)
			if end > longest {
				if end = longest; slices.ContainsFunc(letters[:longest], isBreak) {
					for !isBreak(letters[end-1]) {
						end--
					}
				}
			}
			lines, letters = append(lines, string(letters[:end])), letters[end:]
		}
	}
	return lines
}

func isBreak(r rune) bool { return strings.ContainsRune("=-/_", r) }

// WriteLaTeX writes the tables for a document that uses the package booktabs.
func (r *Report) WriteLaTeX(w io.Writer) error {
	floats := 0
	return writeTables(w, r.sections, verbatim, func(g grid) string {
		tables := latexTables(g)
		for i := range tables {
			if floats > 0 && floats%mostFloats == 0 {
				tables[i] = "\\clearpage\n" + tables[i]
			}
			floats++
		}
		return strings.Join(tables, "\n")
	})
}

func latexTables(g grid) (tables []string) {
	f, words := normal, strings.Repeat("l", g.texts)
	if f.columns(g, 0, len(g.header)) > textWidth || len(g.rows) > pageLines/2 {
		f = small
	}
	if f.columns(g, 0, len(g.header)) > textWidth && smallest.columns(g, 0, len(g.header)) <= textWidth {
		f = smallest
	}
	room, wrapped := textWidth-f.columns(g, 0, g.texts), false
	if f.columns(g, 0, len(g.header)) > textWidth && f.columns(g, 0, g.texts) > wordsWidth {
		for i, row := range g.rows {
			g.rows[i] = append([]string{g.name(row)}, row[g.texts:]...)
		}
		g.header, g.texts = slices.Delete(g.header, 1, g.texts), 1
		words, room, wrapped = fmt.Sprintf("p{%gpt}", wordsWidth), textWidth-wordsWidth-2*f.padding, true
	}
	for _, part := range f.parts(g, room) {
		pick := func(cells []string) []string { return slices.Concat(cells[:g.texts], cells[part[0]:part[1]]) }
		var titles []string
		for _, title := range pick(g.header) {
			titles = append(titles, latexTitle(title, len(titles) < g.texts))
		}
		for rows := g.rows; len(rows) > 0; {
			caption := g.caption
			if tables != nil {
				caption += " (continued)"
			}
			lines := []string{
				`\begin{table}[htbp]`, `\centering`, `\caption{` + latex(caption) + `}`,
				f.command + `\begin{tabular}{` + words + strings.Repeat("r", part[1]-part[0]) + `}`, `\toprule`, strings.Join(titles, " & ") + ` \\`, `\midrule`,
			}
			for height := 0; len(rows) > 0 && height < pageLines; rows, height = rows[1:], height+1 {
				if lines = append(lines, latexRow(pick(rows[0]), wrapped)); wrapped {
					height += int(1.5 * f.width(rows[0][0]) / wordsWidth)
				}
			}
			if lines = append(lines, `\bottomrule`, `\end{tabular}`); g.notes != nil {
				lines = append(lines, `\par\smallskip{\footnotesize\raggedright `+latex(strings.Join(g.notes, " "))+`\par}`)
			}
			tables = append(tables, strings.Join(append(lines, `\end{table}`, ""), "\n"))
		}
	}
	return tables
}

// parts divides the columns of numbers into ranges that fit the room.
func (f font) parts(g grid, room float64) (parts [][2]int) {
	for column := g.texts; column < len(g.header); {
		end := column + 1
		if g.solvers > 0 && column >= g.firstSolver() {
			end = min(column+solverColumns, len(g.header))
		}
		if last := len(parts) - 1; last >= 0 && f.columns(g, parts[last][0], end) <= room {
			parts[last][1] = end
		} else {
			parts = append(parts, [2]int{column, end})
		}
		column = end
	}
	return parts
}

func latexTitle(title string, left bool) string {
	lines := titleLines(title)
	for i := range lines {
		lines[i] = latex(lines[i])
	}
	if len(lines) < 2 {
		return strings.Join(lines, "")
	}
	side := map[bool]string{true: "l", false: "r"}[left]
	return `\begin{tabular}[b]{@{}` + side + `@{}}` + strings.Join(lines, `\\`) + `\end{tabular}`
}

func latexRow(cells []string, wrapped bool) string {
	for i, cell := range cells {
		if cells[i] = latex(cell); i == 0 && wrapped {
			var words []string
			for word := range strings.FieldsSeq(cell) {
				pieces := titleLines(word)
				for k := range pieces {
					pieces[k] = latex(pieces[k])
				}
				words = append(words, strings.Join(pieces, `\penalty500{}`))
			}
			cells[i] = `\rightskip=0pt plus 1fil\relax ` + strings.Join(words, " ")
		}
	}
	return strings.Join(cells, " & ") + ` \\`
}

// latexSigns braces [ and *, which at the start of a row would be read as part of the \\ before it.
var latexSigns = func() map[rune]string {
	signs := map[rune]string{
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
		'[': "{[}", ']': "{]}", '*': "{*}", '†': `$^\dagger$`, '‡': `$^\ddagger$`, '§': `$^\S$`, '¶': `$^\P$`, '−': "$-$", '–': "--", '—': "---", '…': `\dots{}`,
		'²': "$^2$", '³': "$^3$", '°': `$^\circ$`, 'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`, 'æ': `\ae{}`, '’': "'", '‘': "`",
	}
	for _, r := range "{}$&#_%" {
		signs[r] = `\` + string(r)
	}
	const symbols = `α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi
		ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon
		Φ\Phi Ψ\Psi Ω\Omega ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX
		±\pm ≤\leq ≥\geq ≠\neq ≈\approx ×\times ·\cdot →\to ←\gets ∞\infty ∈\in √\surd`
	for symbol := range strings.FieldsSeq(symbols) {
		r, size := utf8.DecodeRuneInString(symbol)
		signs[r] = "$" + symbol[size:] + "$"
	}
	return signs
}()

// latexAccents has the command for each combining mark.
var latexAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u", 0x307: ".", 0x308: `"`, 0x30A: "r", 0x30B: "H", 0x30C: "v", 0x327: "c",
}

// latex returns text in ASCII. A character that pdflatex has no glyph for becomes its code.
func latex(text string) string {
	var out strings.Builder
	for _, r := range text {
		parts := []rune(norm.NFD.String(string(r)))
		switch sign, known := latexSigns[parts[0]]; {
		case known && (len(parts) == 1 || unicode.IsLetter(r)):
			out.WriteString(sign)
		case latexSigns[r] != "":
			out.WriteString(latexSigns[r])
		case r < utf8.RuneSelf:
			out.WriteRune(r)
		case len(parts) == 2 && parts[0] < utf8.RuneSelf && latexAccents[parts[1]] != "":
			fmt.Fprintf(&out, `\%s{%c}`, latexAccents[parts[1]], parts[0])
		default:
			fmt.Fprintf(&out, "(%U)", r)
		}
	}
	return out.String()
}
