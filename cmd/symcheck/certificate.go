package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/symcheck/symcheck/internal/report"
	"github.com/symcheck/symcheck/verify"
)

// writeCertificates puts all the proofs in one script. Without any, the file
// is still written: an older one left in place would pass for this run's.
func (c *checker) writeCertificates(results []verify.Result) error {
	var scripts, missing []string
	for i := range results {
		r := &results[i]
		if r.Certificate != "" {
			scripts = append(scripts, r.Certificate)
			continue
		}
		why := cmp.Or(r.NoCertificate, "the verdict is "+string(r.Verdict))
		missing = append(missing, report.Printable(fmt.Sprintf("; No certificate for %s: %s", cmp.Or(r.Name, r.Formula), why))+"\n")
	}
	if err := c.emit(c.certificate, strings.Join(missing, "")+strings.Join(scripts, "\n(reset)\n\n")); err != nil {
		return err
	}
	if len(scripts) == 0 {
		c.note("no certificate is available, so %s proves nothing", c.certificate)
		return nil
	}
	c.note("%s certifies %d of %s; \"z3 %[1]s\" must answer unsat every time",
		c.certificate, len(scripts), report.Count(len(results), "property", "properties"))
	return nil
}
