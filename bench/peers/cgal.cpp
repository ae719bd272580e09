// Times CGAL on the points, segments and query points in three files of x,y
// doubles. It prints the triangles, and the best of five timings of each job.
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_hierarchy_2.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <vector>

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Point = Kernel::Point_2;
using Delaunay = CGAL::Delaunay_triangulation_2<Kernel>;
using Level = CGAL::Triangulation_hierarchy_vertex_base_2<CGAL::Triangulation_vertex_base_2<Kernel>>;
using Hierarchy = CGAL::Triangulation_hierarchy_2<
    CGAL::Delaunay_triangulation_2<Kernel, CGAL::Triangulation_data_structure_2<Level>>>;

static std::vector<Point> read(const char *path) {
  std::ifstream in(path, std::ios::binary);
  std::vector<Point> points;
  for (double xy[2]; in.read(reinterpret_cast<char *>(xy), sizeof xy);) points.emplace_back(xy[0], xy[1]);
  return points;
}

template <class Work> static double fastest(Work work) {
  double best = 1e300;
  for (int i = 0; i < 5; i++) {
    auto start = std::chrono::steady_clock::now();
    work(i);
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  auto points = read(argv[1]), ends = read(argv[2]), queries = read(argv[3]);

  // Each build has its own triangulation, so that freeing one is not timed.
  std::vector<Delaunay> built(5);
  double build = fastest([&](int i) { built[i].insert(points.begin(), points.end()); });
  const Delaunay &mesh = built[0];

  // The ends are located beforehand, and the walk only counts faces.
  std::vector<Delaunay::Face_handle> faces;
  for (const Point &p : ends) faces.push_back(mesh.locate(p));
  long walked = 0;
  double walk = fastest([&](int) {
    walked = 0;
    for (size_t i = 0; i + 1 < ends.size(); i += 2) {
      auto face = mesh.line_walk(ends[i], ends[i + 1], faces[i]);
      for (walked++; Delaunay::Face_handle(face) != faces[i + 1] && !mesh.is_infinite(face); ++face) walked++;
    }
  });

  Hierarchy hierarchy(points.begin(), points.end());
  long inside = 0;
  double locate = fastest([&](int) {
    inside = 0;
    for (const Point &p : queries) inside += !hierarchy.is_infinite(hierarchy.locate(p));
  });
  std::printf("%zu %.9f %ld %.9f %ld %.9f\n", mesh.number_of_faces(), build, walked, walk, inside, locate);
}
