package xmltree

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTooManyElementsAreRefusedBeforeAnyIsRead(t *testing.T) {
	_, err := Parse("wide.pnml", []byte("<pnml>&malformed;"+strings.Repeat("<a/>", maxElements)+"</pnml>"))
	assert.EqualError(t, err, "wide.pnml: the file has more than the limit of 5000000 elements")
}
