//go:build !purego

package piece

// steps is stepsGo, for which the compiler has too few registers on amd64.
//
//go:noescape
func steps(p *Piece, s *Stride, c *course, right, left, ahead uint) (n int, end uint)
