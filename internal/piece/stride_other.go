//go:build !amd64 || purego

package piece

func steps(p *Piece, s *Stride, c *course, right, left, ahead uint) (n int, end uint) {
	return stepsGo(p, s, c, right, left, ahead)
}
