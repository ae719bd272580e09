//go:build !(amd64 || arm64) || purego

package minplus

func lower(best []uint32, label []byte, base uint32) { lowerGo(best, label, base) }

func least(a, b []uint32) uint32 { return leastGo(a, b) }

func relax(best, marks, label []uint32, base, mark uint32) { relaxGo(best, marks, label, base, mark) }

func leastStored(a, b []byte) uint32 { return leastStoredGo(a, b) }
