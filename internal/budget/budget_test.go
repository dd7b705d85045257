package budget

import (
	"context"
	"runtime"
	"runtime/debug"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func awaitEnd(t *testing.T, ctx context.Context) {
	t.Helper()
	select {
	case <-ctx.Done():
	case <-time.After(time.Minute):
		t.Fatal("the context did not end")
	}
}

func TestTimeRunsOut(t *testing.T) {
	ctx, stop := Within(t.Context(), time.Millisecond, 0)
	defer stop()
	awaitEnd(t, ctx)
	assert.Equal(t, "the time limit of 1ms was reached", Reason(ctx))
	assert.Contains(t, Hint(ctx), "--timeout")
}

func TestMemoryRunsOut(t *testing.T) {
	debug.FreeOSMemory()
	limit := Memory() + 16<<20
	ctx, stop := Within(t.Context(), time.Hour, limit)
	defer stop()
	kept := make([]byte, 32<<20)
	awaitEnd(t, ctx)
	runtime.KeepAlive(kept)
	assert.Equal(t, MemoryError{limit}, context.Cause(ctx))
	assert.Contains(t, Hint(ctx), "--max-memory")
}

func TestGarbageDoesNotCount(t *testing.T) {
	debug.FreeOSMemory()
	limit := Memory() + 32<<20
	runtime.KeepAlive(make([]byte, 64<<20))
	ctx, stop := Within(t.Context(), 0, limit)
	defer stop()
	assert.True(t, Reserve(ctx, 1<<20))
	assert.Empty(t, Reason(ctx))
}

func TestReserveRefusesBeforeTheAllocation(t *testing.T) {
	assert.True(t, Reserve(t.Context(), 1<<50), "there is no limit")
	ctx, stop := Within(t.Context(), time.Hour, 1<<30)
	defer stop()
	assert.False(t, Reserve(ctx, 1<<30))
	assert.Equal(t, "the memory limit of 1 GB was reached", Reason(ctx))
}

func TestInterruption(t *testing.T) {
	parent, interrupt := context.WithCancel(t.Context())
	ctx, stop := Within(parent, time.Hour, 0)
	defer stop()
	interrupt()
	assert.Equal(t, "the run was interrupted", Reason(ctx))
	assert.Empty(t, Hint(ctx))
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]string{
		"512MB": "512 MB", "1.5g": "1.5 GB", "2 GiB": "2 GB", "2048k": "2 MB", "5000T": "5000 TB",
	} {
		bytes, err := ParseBytes(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, FormatBytes(bytes))
	}
	for _, text := range []string{"", "512", "MB", "-1G", "0G", "1GG", "NaNG", "infG", "1e30T", "2XB"} {
		_, err := ParseBytes(text)
		assert.Error(t, err, text)
	}
}
