package report

import (
	"encoding/csv"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"
	pretty "github.com/jedib0t/go-pretty/v6/text"

	"deltatank/internal/text"
)

// A grid is a table of plain text. Its first columns, texts of them, are words and the rest numbers.
type grid struct {
	caption string
	header  []string
	rows    [][]string
	texts   int
	// labels, if any, are shorter forms of the first column, for people.
	labels []string
	// marks has the signs that follow some cells, by row and column.
	marks map[[2]int]string
	// notes stand below the table.
	notes []string
	// solvers counts those that have solverColumns each, before the last two columns. A page break must not part them.
	solvers int
}

// solverColumns are a solver's cost, gap and seconds.
const solverColumns = 3

// trimmed returns the grid for people: with its marks and their notes, without its empty columns, and with escape applied to all text.
func (g grid) trimmed(escape func(string) string) grid {
	clean := func(cell string) string { return escape(text.ShortDurations(text.Plain(cell))) }
	t, notes := grid{caption: clean(g.caption), rows: make([][]string, len(g.rows)), solvers: g.solvers}, slices.Clone(g.notes)
	for column, name := range g.header {
		if g.isEmpty(column) && (g.solvers == 0 || column < g.firstSolver()) {
			continue
		}
		if g.solvers > 0 {
			name = shortTitle(name)
		}
		if t.header = append(t.header, clean(name)); column < g.texts {
			t.texts++
		} else if note := columnNotes[name]; note != "" {
			notes = append(notes, note)
		}
		for i, row := range g.rows {
			cell := row[column]
			if column == 0 && g.labels != nil {
				cell = g.labels[i]
			}
			t.rows[i] = append(t.rows[i], clean(cell+g.marks[[2]int{i, column}]))
		}
	}
	used := strings.Join(slices.Collect(maps.Values(g.marks)), "")
	for _, sign := range slices.Sorted(maps.Keys(markNotes)) {
		if strings.Contains(used, sign) {
			notes = append(notes, sign+" "+markNotes[sign]+".")
		}
	}
	for _, note := range notes {
		t.notes = append(t.notes, clean(note))
	}
	return t
}

func (g grid) isEmpty(column int) bool {
	for i, row := range g.rows {
		if row[column] != "" || g.marks[[2]int{i, column}] != "" {
			return false
		}
	}
	return true
}

func (g grid) firstSolver() int { return len(g.header) - 2 - solverColumns*g.solvers }

// shortTitle names a solver in the first of its columns only, and tells the last gap from theirs.
func shortTitle(title string) string {
	switch last := title[strings.LastIndexByte(title, ' ')+1:]; {
	case title == "gap":
		return "gap of the cheapest"
	case last == "gap" || last == "seconds":
		return last
	}
	return title
}

func verbatim(cell string) string { return cell }

// writeTables writes each table as render does, with a caption that names its section.
func writeTables(w io.Writer, sections []section, escape func(string) string, render func(grid) string) error {
	var pages []string
	for _, s := range sections {
		for _, t := range s.tables {
			t.caption = s.title() + ": " + t.caption
			pages = append(pages, render(t.trimmed(escape)))
		}
	}
	_, err := io.WriteString(w, strings.Join(pages, "\n"))
	return err
}

// WriteText writes the tables of means for a terminal.
func (r *Report) WriteText(w io.Writer) error { return r.writeText(w, false) }

// WriteInstances writes the tables by instance for a terminal.
func (r *Report) WriteInstances(w io.Writer) error { return r.writeText(w, true) }

func (r *Report) writeText(w io.Writer, byInstance bool) error {
	const longestTitle, noteWidth = 14, 100
	return writeTables(w, slices.DeleteFunc(slices.Clone(r.sections), func(s section) bool { return s.byInstance != byInstance }), verbatim, func(g grid) string {
		t := table.NewWriter()
		t.SetStyle(table.StyleLight)
		t.Style().Options, t.Style().Format.Header = table.Options{SeparateHeader: true}, pretty.FormatDefault
		var numbers []table.ColumnConfig
		for column := g.texts; column < len(g.header); column++ {
			numbers = append(numbers, table.ColumnConfig{Number: column + 1, Align: pretty.AlignRight, AlignHeader: pretty.AlignRight})
		}
		t.SetColumnConfigs(numbers)
		t.SuppressTrailingSpaces()
		for i, title := range g.header {
			if g.solvers > 0 || len(title) > longestTitle {
				g.header[i] = strings.ReplaceAll(title, " ", "\n")
			}
		}
		t.AppendHeader(prettyRow(g.header))
		for _, row := range g.rows {
			t.AppendRow(prettyRow(row))
		}
		page := g.caption + "\n" + t.Render() + "\n"
		for line := range strings.Lines(pretty.WrapSoft(strings.Join(g.notes, " "), noteWidth)) {
			page += strings.TrimSpace(line) + "\n"
		}
		return page
	})
}

func prettyRow(cells []string) (row table.Row) {
	for _, cell := range cells {
		row = append(row, cell)
	}
	return row
}

var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`, "#", `\#`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;")

// WriteMarkdown writes the tables in GitHub's Markdown.
func (r *Report) WriteMarkdown(w io.Writer) error {
	line := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }
	return writeTables(w, r.sections, markdownEscaper.Replace, func(g grid) string {
		rule := slices.Concat(slices.Repeat([]string{"---"}, g.texts), slices.Repeat([]string{"---:"}, len(g.header)-g.texts))
		lines := []string{"### " + g.caption + "\n\n", line(g.header), line(rule)}
		for _, row := range g.rows {
			lines = append(lines, line(row))
		}
		if g.notes != nil {
			lines = append(lines, "\n"+strings.Join(g.notes, " ")+"\n")
		}
		return strings.Join(lines, "")
	})
}

// WriteJobsCSV writes a line for each job, with all digits. A column is never dropped for being empty.
func (r *Report) WriteJobsCSV(w io.Writer) error {
	t, _ := r.jobTable(math.MaxInt, -1)
	for _, row := range t.rows {
		for i := range t.texts {
			row[i] = text.NoFormula(row[i])
		}
	}
	return csv.NewWriter(w).WriteAll(append([][]string{t.header}, t.rows...))
}

// WriteCSV writes the tables as one, with a line for each number.
func (r *Report) WriteCSV(w io.Writer) error {
	lines := [][]string{{"experiment", "run", "table", "row", "column", "value"}}
	for _, s := range r.sections {
		for _, t := range s.tables {
			for r, row := range t.rows {
				add := func(column, value string) {
					lines = append(lines, []string{text.NoFormula(s.experiment), text.NoFormula(s.label), t.caption, text.NoFormula(t.name(row)), text.NoFormula(column), value})
				}
				for i := t.texts; i < len(row); i++ {
					if row[i] != "" || columnNotes[t.header[i]] == "" {
						add(t.header[i], row[i])
					}
					for _, sign := range t.marks[[2]int{r, i}] {
						add(t.header[i]+": "+markNotes[string(sign)], "1")
					}
				}
			}
		}
		for _, c := range s.caveats {
			for _, subject := range c.subjects() {
				lines = append(lines, []string{
					text.NoFormula(s.experiment), text.NoFormula(s.label), "caveats of " + s.tables[0].caption, text.NoFormula(subject), c.what, strconv.Itoa(c.counts[subject]),
				})
			}
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// name joins the words of a row.
func (g grid) name(row []string) string {
	name := row[0]
	for i := 1; i < g.texts; i++ {
		if row[i] != "" {
			name += " " + g.header[i] + "=" + row[i]
		}
	}
	return name
}
