package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"path"
	"time"
)

func packTar(files fs.FS) ([]byte, error) {
	var buffer bytes.Buffer
	compressor := gzip.NewWriter(&buffer)
	writer := tar.NewWriter(compressor)
	err := pack(files, func(e entry) (io.Writer, error) {
		return writer, writer.WriteHeader(&tar.Header{Name: e.name, Mode: int64(e.mode), Size: e.size, ModTime: e.modified})
	})
	err = errors.Join(err, writer.Close(), compressor.Close())
	return buffer.Bytes(), err
}

func packZip(files fs.FS) ([]byte, error) {
	var buffer bytes.Buffer
	writer := zip.NewWriter(&buffer)
	err := pack(files, func(e entry) (io.Writer, error) {
		header := &zip.FileHeader{Name: e.name, Method: zip.Deflate, Modified: e.modified}
		header.SetMode(e.mode)
		return writer.CreateHeader(header)
	})
	err = errors.Join(err, writer.Close())
	return buffer.Bytes(), err
}

// entry is a file in an archive.
type entry struct {
	name     string
	mode     fs.FileMode
	size     int64
	modified time.Time
}

// pack takes no owner, mode or time from the disk, so that the same commit
// gives the same archive on any machine.
func pack(files fs.FS, create func(entry) (io.Writer, error)) error {
	return fs.WalkDir(files, ".", func(name string, file fs.DirEntry, err error) error {
		if err != nil || file.IsDir() {
			return err
		}
		data, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		e := entry{name, 0o644, int64(len(data)), time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
		if base := path.Base(name); base == "symcheck" || base == "symcheck.exe" {
			e.mode = 0o755
		}
		writer, err := create(e)
		if err == nil {
			_, err = writer.Write(data)
		}
		return err
	})
}
