// Package architecture holds the tests of the rules in docs/architecture.md:
// which package may import which, and what a public package may show.
package architecture
