package tin

import (
	"context"

	"github.com/tinquery/tinquery/internal/tiling"
)

// SmallSurvey is [NewSurvey] with no least budget.
func SmallSurvey(ctx context.Context, memory int64, dir string) *Survey {
	return &Survey{space: tiling.NewSpace(ctx, memory, dir)}
}
