package engine

// Network is the roads of a file.
type Network struct{}
