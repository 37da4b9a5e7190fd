// The Try bar in #trial, and the downloads in #downloads.
