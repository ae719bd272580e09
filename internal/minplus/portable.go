//go:build !amd64 || purego

package minplus

func lower(best []uint32, label []byte, base uint32) { lowerGo(best, label, base) }

func least(a, b []uint32) uint32 { return leastGo(a, b) }
