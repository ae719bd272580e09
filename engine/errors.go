package engine

import (
	"errors"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/tin"
)

// The errors of opening and reading a file. Test for them with [errors.Is].
var (
	ErrNotTinq     = blocking.ErrNotTinq
	ErrDamaged     = blocking.ErrDamaged
	ErrNewerFormat = blocking.ErrNewerFormat
	ErrClosed      = blocking.ErrClosed
	ErrNoTerrain   = tin.ErrNoTerrain
	ErrNoNetwork   = errors.New("the file holds no network")
)
