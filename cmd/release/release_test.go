package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// fromCheckout moves to the top of the checkout, for a test that builds it.
func fromCheckout(t *testing.T, tool string) {
	if testing.Short() {
		t.Skip("the first build for release takes about a minute")
	}
	if _, err := exec.LookPath(tool); err != nil || runtime.GOOS == "windows" {
		t.Skip("this needs a Unix with", tool, "on PATH")
	}
	t.Chdir("../..")
}

func mustRun(t *testing.T, env []string, name string, args ...string) string {
	t.Helper()
	text, err := output(env, name, args...)
	require.NoError(t, err)
	return text
}

func assertMainJobRuns(t *testing.T, binary string) {
	t.Chdir(t.TempDir())
	assert.Contains(t, mustRun(t, nil, binary, "morris.yaml", "X in Ask => AF X in CS"), "holds for all N ≥ 1")
}

func TestUnpackedArchiveRunsAnywhere(t *testing.T) {
	fromCheckout(t, "tar")
	folder := t.TempDir()
	require.NoError(t, release("v1.2.3", []string{runtime.GOOS + "/" + runtime.GOARCH}, folder))
	t.Chdir(folder)
	name := "symcheck-v1.2.3-" + runtime.GOOS + "-" + runtime.GOARCH
	mustRun(t, nil, "tar", "-xzf", name+".tar.gz")
	for _, file := range []string{"LICENSE", "README.md", "docs/tutorial.md", "licenses/github.com/spf13/cobra/LICENSE.txt"} {
		assert.FileExists(t, filepath.Join(name, file))
	}
	packed, err := os.ReadFile(name + ".tar.gz")
	require.NoError(t, err)
	sums, err := os.ReadFile("SHA256SUMS")
	require.NoError(t, err)
	assert.Equal(t, fmt.Sprintf("%x  %s.tar.gz\n", sha256.Sum256(packed), name), string(sums))

	binary := filepath.Join(folder, name, "symcheck")
	assert.Equal(t, "symcheck version v1.2.3", mustRun(t, nil, binary, "--version"))
	assertMainJobRuns(t, binary)
}

// This installs what is committed, so it catches a file that git ignores.
func TestInstallFromAClone(t *testing.T) {
	fromCheckout(t, "git")
	repository, err := filepath.Abs(".git")
	require.NoError(t, err)
	if _, err := os.Stat(repository); err != nil {
		t.Skip("this is not a git checkout")
	}
	clone, bin := t.TempDir(), t.TempDir()
	mustRun(t, nil, "git", "clone", "--quiet", "--depth=1", "file://"+filepath.Dir(repository), clone)
	// With the flags of a release, the two tests share their compiled packages.
	mustRun(t, []string{"GOBIN=" + bin, "CGO_ENABLED=0"}, "go", "-C", clone, "install", "-trimpath", product)
	require.NoError(t, os.RemoveAll(clone))
	assertMainJobRuns(t, filepath.Join(bin, "symcheck"))
}

func TestZipReadsBack(t *testing.T) {
	data, err := packZip(fstest.MapFS{"top/symcheck.exe": {Data: []byte("MZ")}})
	require.NoError(t, err)
	files, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	require.NoError(t, err)
	binary, err := fs.ReadFile(files, "top/symcheck.exe")
	require.NoError(t, err)
	assert.Equal(t, "MZ", string(binary))
}
