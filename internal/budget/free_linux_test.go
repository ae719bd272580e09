package budget

import (
	"testing"
	"testing/fstest"
)

func TestFreeMemoryIsTheTightestOfMachineAndContainers(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"a machine": {map[string]string{"proc/self/cgroup": "0::/\n"}, 4000 << 10},
		"a container": {map[string]string{
			"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "900000\n", "sys/fs/cgroup/memory.stat": "anon 100000\nfile 700000\n",
		}, 800000},
		"a limit above the group": {map[string]string{
			"proc/self/cgroup": "0::/user.slice/a:b.scope\n", "sys/fs/cgroup/user.slice/a:b.scope/memory.max": "max\n",
			"sys/fs/cgroup/user.slice/memory.max": "500000\n",
		}, 500000},
		"version 1, its own group mounted as the root": {map[string]string{
			"proc/self/cgroup": "5:cpu,cpuacct:/docker/1f\n4:memory:/docker/1f\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "700000\n",
			"sys/fs/cgroup/memory/memory.stat": "rss 1\ntotal_rss 50000\n",
		}, 650000},
		"version 1 with no limit": {map[string]string{
			"proc/self/cgroup": "4:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, 4000 << 10},
	} {
		system := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000 kB\nMemFree: 10 kB\nMemAvailable:    4000 kB\n")}}
		for path, text := range c.files {
			system[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got, known := freeIn(system); got != c.want || !known {
			t.Errorf("%s: got %d, %v, want %d", name, got, known, c.want)
		}
	}
	if _, known := freeIn(fstest.MapFS{}); known {
		t.Error("a system with no /proc has a known size")
	}
}
