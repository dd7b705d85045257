package xmltree

import (
	"bytes"
	"encoding/xml"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/symcheck/symcheck/internal/source"
)

// Decode is source.Decode, but honours the encoding that an XML declaration
// names. It does so only for bytes that are not UTF-8, since editors that
// convert a file leave its declaration as it was.
func Decode(name string, data []byte) (*source.File, error) {
	declared := declaredEncoding(data)
	key := alphanumeric(declared)
	if utf8.Valid(data) || slices.Contains([]string{"", "utf8", "usascii", "ascii"}, key) {
		return source.Decode(name, data)
	}
	if codec := encodingNamed(key); codec != nil {
		if text, err := codec.NewDecoder().Bytes(data); err == nil {
			return source.Decode(name, text)
		}
	}
	return nil, source.Errorf(source.Pos{File: &source.File{Name: name}}, "the encoding %q is not supported", declared).
		WithFix("save the file as UTF-8")
}

// encodingNamed does without the library's indexes, which are built at start-up.
func encodingNamed(key string) encoding.Encoding {
	switch key {
	case "latin1", "iso88591":
		return charmap.Windows1252 // which files so labelled often are
	case "shiftjis", "sjis", "cp932", "windows31j":
		return japanese.ShiftJIS
	case "eucjp":
		return japanese.EUCJP
	case "gb2312", "gbk", "cp936", "gb18030":
		return simplifiedchinese.GB18030
	case "big5", "cp950":
		return traditionalchinese.Big5
	case "euckr", "cp949", "ksc56011987":
		return korean.EUCKR
	}
	for _, codec := range charmap.All {
		if table, ok := codec.(*charmap.Charmap); ok && alphanumeric(table.String()) == strings.Replace(key, "cp125", "windows125", 1) {
			return table
		}
	}
	return nil
}

func declaredEncoding(data []byte) (declared string) {
	decoder := xml.NewDecoder(bytes.NewReader(data[:min(len(data), 200)]))
	decoder.CharsetReader = func(name string, rest io.Reader) (io.Reader, error) {
		declared = name
		return rest, nil
	}
	_, _ = decoder.RawToken() // Parse reports what is wrong with it
	return declared
}

func alphanumeric(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
