package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// session is symcheck running on a pseudo-terminal.
type session struct {
	t       *testing.T
	command *exec.Cmd
	screen  *os.File
	shown   []byte
}

func startOnTerminal(t *testing.T, env string, args ...string) *session {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("there is no pseudo-terminal:", err)
	}
	t.Cleanup(func() { screen.Close() })
	require.NoError(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	require.NoError(t, err)
	device, err := os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	defer device.Close()

	command := exec.CommandContext(t.Context(), "symcheck", args...)
	command.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=", env)
	command.Stdin, command.Stdout, command.Stderr = device, device, device
	command.SysProcAttr = &unix.SysProcAttr{Setsid: true, Setctty: true}
	require.NoError(t, command.Start())
	return &session{t: t, command: command, screen: screen}
}

// await reads the screen until it has shown text.
func (s *session) await(text string) {
	buffer := make([]byte, 4096)
	for !strings.Contains(string(s.shown), text) {
		n, err := s.screen.Read(buffer)
		s.shown = append(s.shown, buffer[:n]...)
		require.NoError(s.t, err, "it ended without showing %q:\n%s", text, s.shown)
	}
}

func (s *session) pressCtrlC() {
	_, err := s.screen.WriteString("\x03")
	require.NoError(s.t, err)
}

// finish returns all that the screen showed, and the exit code.
func (s *session) finish() (string, exitCode) {
	rest, _ := io.ReadAll(s.screen) // Linux reports the end as an error
	_ = s.command.Wait()
	return string(append(s.shown, rest...)), exitCode(s.command.ProcessState.ExitCode())
}

func TestColourOnATerminal(t *testing.T) {
	for env, coloured := range map[string]bool{"NO_COLOR=": true, "NO_COLOR=1": false, "TERM=dumb": false} {
		shown, code := startOnTerminal(t, env, "morris", "mutex").finish()
		assert.Equal(t, exitOK, code)
		assert.Equal(t, coloured, strings.Contains(shown, "\x1b[1;32m"), env)
	}
}

func TestCtrlCReportsWhatWasEstablished(t *testing.T) {
	s := startOnTerminal(t, "NO_COLOR=1", "lamport", "CS = 0", "mutex", "no-deadlock")
	s.await("  mutex") // in the line of progress
	s.pressCtrlC()
	shown, code := s.finish()
	assert.Equal(t, exitFails, code)
	assert.Contains(t, shown, "mutex: unknown, proved only for N")
	assert.Contains(t, shown, "interrupted")
	assert.Contains(t, shown, "1 fails, 2 unknown")
}

func TestProgressOnATerminal(t *testing.T) {
	s := startOnTerminal(t, "NO_COLOR=1", "explore", "morris", "--n", "100000", "--timeout", "1m")
	s.await(" states  ")
	s.pressCtrlC()
	shown, code := s.finish()
	assert.Equal(t, exitUnknown, code)
	assert.Regexp(t, `\ds  [\d,]+ states  [\d,]+/s  [\d.]+ MB  exploring`, shown)
	assert.Regexp(t, `\x1b\[Kmorris for N = 100000: [\d,]+ states, [\d,]+ edges so far`, shown, "the report replaces the progress")
}

func TestRateIsThatOfTheCurrentExploration(t *testing.T) {
	m := meter{start: time.Unix(0, 0)}
	assert.Equal(t, "1s  2 MB", m.read(time.Unix(1, 0), 0, 2<<20))
	assert.Equal(t, "2s  4,000 states  2,000/s  2 MB", m.read(time.Unix(2, 0), 4000, 2<<20))
	assert.Equal(t, "3s  4,000 states  2,000/s  2 MB", m.read(time.Unix(3, 0), 4000, 2<<20))
	assert.Equal(t, "4s  600 states  300/s  2 MB", m.read(time.Unix(4, 0), 600, 2<<20))
}
