package engine

import (
	"errors"

	"github.com/tinquery/tinquery/blocking"
)

// The errors of opening and reading a file. Test for them with [errors.Is].
var (
	ErrNotTinq     = blocking.ErrNotTinq
	ErrDamaged     = blocking.ErrDamaged
	ErrNewerFormat = blocking.ErrNewerFormat
	ErrClosed      = blocking.ErrClosed
	ErrNoTerrain   = errors.New("the file holds no terrain")
	ErrNoNetwork   = errors.New("the file holds no network")
)
