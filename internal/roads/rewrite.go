package roads

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/sssp"
)

// MetricOptions are the options of [Network.WriteMetric]. Package engine documents
// them.
type MetricOptions struct {
	Name, From string
	Default    bool
	Price      func(Priced) float64
	Changes    []source.Change
	Workers    int
	// OneDisk says that the temporary files lie on the disk of the output.
	OneDisk  bool
	Progress func(phase string, done, total int64)
}

// MetricReport says what [Network.WriteMetric] did.
type MetricReport struct {
	Info
	From            string
	Changed, Closed int
	Unmatched       []int
}

// ErrNoRoadMatches says that all the changes to a metric name roads that the network lacks.
var ErrNoRoadMatches = errors.New("none of the changes names a road of the network")

// startingPoint returns the network under the metric that a new one starts from.
func (n *Network) startingPoint(opts *MetricOptions) (*Network, error) {
	exists := slices.Contains(n.MetricNames(), opts.Name)
	switch {
	case !exists && (opts.Name == "" || len(opts.Name) > 64 || strings.ContainsFunc(opts.Name, isNoNameLetter)):
		return nil, fmt.Errorf("%q cannot name a metric; use up to 64 letters, digits, dots, hyphens and underscores", opts.Name)
	case opts.From != "":
		return n.Under(opts.From)
	case exists:
		return n.Under(opts.Name)
	case n.timed != nil && slices.ContainsFunc(opts.Changes, func(c source.Change) bool { return c.Effect == source.SetSpeed }):
		return n.timed, nil
	}
	return n.Under("")
}

func isNoNameLetter(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._-", r)
}

// WriteMetric writes the whole file again, with one metric added or replaced. It
// computes that metric's sections, and copies all others.
func (n *Network) WriteMetric(ctx context.Context, w *blocking.Writer, opts MetricOptions) (report MetricReport, err error) {
	defer extmem.Catch(&err)
	from, err := n.startingPoint(&opts)
	if err == nil {
		err = n.affordMetric(spill.In(ctx), w, &opts)
	}
	if err != nil {
		return report, err
	}
	report.Info, report.From = n.Info, from.metric.Name
	var metric Metric
	err = from.withTrip(func(t *trip) error {
		opts.Progress("pricing", 0, 1)
		p, err := t.newRepricing(ctx)
		if err == nil && opts.Price != nil {
			err = p.applyFunc(ctx, opts.Price)
		}
		if err != nil {
			return err
		}
		if report.Unmatched, err = p.applyChanges(ctx, opts.Changes); err != nil {
			return err
		}
		if len(opts.Changes) > 0 && len(report.Unmatched) == len(opts.Changes) {
			return ErrNoRoadMatches
		}
		if metric, err = p.settle(opts.Name, &report); err != nil {
			return err
		}
		if err := n.checkName(metric); err != nil {
			return err
		}
		opts.Progress("labelling", 0, 1)
		return p.write(ctx, w, metric, &Options{Workers: opts.Workers, Progress: opts.Progress})
	})
	if err != nil {
		return report, err
	}
	report.Metrics = slices.Clone(n.Metrics)
	at := slices.Index(n.MetricNames(), metric.Name)
	if at < 0 {
		at, report.Metrics = len(report.Metrics), append(report.Metrics, metric)
	}
	if report.Metrics[at] = metric; opts.Default {
		report.Metrics = slices.Insert(slices.Delete(report.Metrics, at, at+1), 0, metric)
	}
	opts.Progress("copying", 0, 1)
	return report, n.copyWithout(ctx, w, metric.Name, &report.Info)
}

// checkName keeps the meaning of the names that routes report.
func (n *Network) checkName(metric Metric) error {
	old, err := n.Under(metric.Name)
	isNew := err != nil
	switch {
	case metric.Name == metresMetric && !metric.Length && (isNew || old.metric.Length):
		return errors.New("the metric metres holds lengths, so it can only have roads closed; give other costs a name of their own")
	case metric.Name == secondsMetric && !metric.Time && (isNew || old.metric.Time):
		return errors.New("the metric seconds holds times, so it must start from a metric of seconds; give other costs a name of their own")
	}
	return nil
}

// RemoveMetric writes the whole file again, without one metric.
func (n *Network) RemoveMetric(ctx context.Context, w *blocking.Writer, name string) (Info, error) {
	info := n.Info
	if _, err := n.Under(name); err != nil || name == "" {
		return info, cmp.Or(err, errors.New("the metric to remove has no name"))
	}
	if len(info.Metrics) == 1 {
		return info, fmt.Errorf("%s is the only metric, and a network needs one", name)
	}
	if err := affordOutput(w, n.store.Size(), n.store.Size()); err != nil {
		return info, err
	}
	info.Metrics = slices.DeleteFunc(slices.Clone(info.Metrics), func(m Metric) bool { return m.Name == name })
	err := n.copyWithout(ctx, w, name, &info)
	return info, err
}

// copyWithout copies all sections but those of one metric, and gives them a header.
func (n *Network) copyWithout(ctx context.Context, w *blocking.Writer, metric string, info *Info) error {
	own := append(sssp.Sections(metricSection(metric)), costSection(metric))
	if err := w.Copy(ctx, n.store, func(section string) bool { return !slices.Contains(own, section) }); err != nil {
		return err
	}
	return info.writeHeader(w)
}
