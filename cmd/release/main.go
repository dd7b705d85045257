// Release builds symcheck's archives for Linux, macOS and Windows. Run it from
// the top of the checkout:
//
//	go run ./cmd/release -version v1.0.0
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const (
	allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"
	product    = "./cmd/symcheck"
)

func main() {
	version := flag.String("version", "", "the version to name the archives by (default: git describe)")
	targets := flag.String("targets", allTargets, "the systems to build for")
	folder := flag.String("o", "dist", "the folder to write to")
	flag.Parse()
	if err := release(*version, strings.Split(*targets, ","), *folder); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version string, targets []string, folder string) (err error) {
	if _, err := os.Stat(product); err != nil {
		return errors.New("run this from the top of the checkout")
	}
	if version == "" {
		if version, err = output(nil, "git", "describe", "--tags", "--always", "--dirty"); err != nil {
			return fmt.Errorf("give -version: %w", err)
		}
	}
	if strings.ContainsAny(version, ` /\'"`) {
		return fmt.Errorf("the version %q cannot be part of a file name", version)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, target := range targets {
		name, data, err := archive(version, target)
		if err != nil {
			return err
		}
		path := filepath.Join(folder, name)
		if err := os.WriteFile(path, data, 0o666); err != nil {
			return err
		}
		fmt.Println(path)
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums, 0o666)
}

// archive returns the name and the contents of one target's archive.
func archive(version, target string) (string, []byte, error) {
	system, arch, ok := strings.Cut(target, "/")
	if !ok {
		return "", nil, fmt.Errorf("write the target %q as SYSTEM/ARCHITECTURE, such as linux/amd64", target)
	}
	stage, err := os.MkdirTemp("", "symcheck-release")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	name := fmt.Sprintf("symcheck-%s-%s-%s", version, system, arch)
	env := []string{"GOOS=" + system, "GOARCH=" + arch, "CGO_ENABLED=0"}
	if err := assemble(filepath.Join(stage, name), version, env); err != nil {
		return "", nil, err
	}
	if system == "windows" {
		data, err := packZip(os.DirFS(stage))
		return name + ".zip", data, err
	}
	data, err := packTar(os.DirFS(stage))
	return name + ".tar.gz", data, err
}

// assemble fills a folder with the binary, the manual and the licences.
func assemble(folder, version string, env []string) error {
	if err := os.CopyFS(filepath.Join(folder, "docs"), os.DirFS("docs")); err != nil {
		return err
	}
	for _, name := range []string{"README.md", "LICENSE"} {
		if err := copyFile(filepath.Join(folder, name), name); err != nil {
			return err
		}
	}
	if err := copyLicences(filepath.Join(folder, "licenses"), env); err != nil {
		return err
	}
	_, err := output(env, "go", "build", "-ldflags", "-s -w -X main.version="+version, "-trimpath", "-o", folder, product)
	return err
}

// copyLicences copies the terms of every module that is linked in, and Go's.
func copyLicences(folder string, env []string) error {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"
	modules, err := output(env, "go", "list", "-deps", "-f", format, product)
	if err != nil {
		return err
	}
	goRoot, err := output(env, "go", "env", "GOROOT")
	if err != nil {
		return err
	}
	for line := range strings.Lines("go " + goRoot + "\n" + modules) {
		module, source, _ := strings.Cut(strings.TrimSpace(line), " ")
		entries, err := os.ReadDir(source)
		if err != nil {
			return err
		}
		for _, entry := range entries {
			if name := strings.ToUpper(entry.Name()); strings.HasPrefix(name, "LICEN") || strings.HasPrefix(name, "NOTICE") {
				if err := copyFile(filepath.Join(folder, module, entry.Name()), filepath.Join(source, entry.Name())); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func copyFile(to, from string) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.WriteFile(to, data, 0o666)
}

// output runs a command, with env added to its environment.
func output(env []string, name string, args ...string) (string, error) {
	command := exec.Command(name, args...)
	command.Env = append(os.Environ(), env...)
	command.Stderr = os.Stderr
	text, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return strings.TrimSpace(string(text)), nil
}
