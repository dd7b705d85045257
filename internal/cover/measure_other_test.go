//go:build !linux

package cover_test

import "testing"

func measureCorpus(t *testing.T, _ []instance) { t.Skip("processes are measured on Linux only") }
