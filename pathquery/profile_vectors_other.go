//go:build !amd64 || purego

package pathquery

func (w *profiler) crossStrideInVectors([]Station) bool { return false }
