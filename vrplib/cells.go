package vrplib

import "strings"

const (
	// maxCells is as wide as a spreadsheet gets.
	maxCells = 1 << 14
	// maxRecordLines is how many lines a record with line ends in its quoted cells may span.
	maxRecordLines = 50
)

// A splitStatus says whether a text was a whole record.
type splitStatus uint8

const (
	splitWhole splitStatus = iota
	splitOpenQuote
	splitStrayQuote
	splitTooWide
)

// splitCells splits a CSV record and trims the cells that have no quotes. Unlike encoding/csv it
// takes spaces around a quoted cell and a quote inside a bare one, without
// ever letting a stray quote swallow rows. The separator ' ' stands for any run of blanks.
func splitCells(text string, separator byte) (cells []string, status splitStatus) {
	blanks := " \t"
	switch separator {
	case '\t':
		blanks = " "
	case ' ':
		text = strings.TrimSpace(strings.ReplaceAll(text, "\t", " "))
	}
	for more := true; more; {
		if len(cells) == maxCells {
			return cells, splitTooWide
		}
		var cell string
		quoted, isQuoted := strings.CutPrefix(strings.TrimLeft(text, blanks), `"`)
		if isQuoted {
			end := closingQuote(quoted)
			if end < 0 {
				return append(cells, quoted), splitOpenQuote
			}
			var between string
			between, text, more = strings.Cut(quoted[end+1:], string(separator))
			if strings.TrimSpace(between) != "" {
				return cells, splitStrayQuote
			}
			cell = strings.ReplaceAll(quoted[:end], `""`, `"`)
		} else {
			cell, text, more = strings.Cut(strings.TrimLeft(text, blanks), string(separator))
			cell = strings.TrimSpace(cell)
		}
		cells = append(cells, cell)
	}
	return cells, splitWhole
}

// trimCells trims the quoted cells too, and puts each on one line.
func trimCells(cells []string) []string {
	for i, cell := range cells {
		if cells[i] = strings.TrimSpace(cell); strings.ContainsAny(cell, "\r\n") {
			cells[i] = plainID(cell)
		}
	}
	return cells
}

// cellAt returns "" for a column that is absent, or that the row does not reach.
func cellAt(cells []string, column int) string {
	if column == absent || column >= len(cells) {
		return ""
	}
	return cells[column]
}

// closingQuote returns the index of the first quote that is not doubled, or -1.
func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] == '"' {
			if !strings.HasPrefix(text[i+1:], `"`) {
				return i
			}
			i++
		}
	}
	return -1
}

// record returns the record that starts on the current line. A quoted cell may take it over several.
func (s *source) record(separator byte) (line, error) {
	record := s.line
	if strings.IndexByte(record.text, '"') < 0 && strings.Count(record.text, string(separator)) < maxCells {
		return record, nil
	}
	for lines := 1; ; lines++ {
		_, status := splitCells(record.text, separator)
		switch {
		case status == splitWhole:
			return record, nil
		case status == splitTooWide:
			return record, s.errorAt(record.number, "the row has more than the limit of %d cells", maxCells)
		case status == splitOpenQuote && lines < maxRecordLines && len(record.text) < maxLineBytes && s.next():
			record.text += s.between + s.text
		case s.err != nil:
			return record, s.err
		default:
			return record, s.errorAt(record.number, "a quote is not closed at the end of its cell")
		}
	}
}
