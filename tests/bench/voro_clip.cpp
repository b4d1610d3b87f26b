#include <voro++/voro++.hh>

// Each plane is a unit normal and an offset. voro++ puts a plane at half of its fourth argument.
extern "C" double voro_clip(const double *planes, int cubes, int cuts) {
    voro::voronoicell cell;
    double sum = 0;
    for (int cube = 0; cube < cubes; cube++) {
        cell.init(-1, 1, -1, 1, -1, 1);
        for (int cut = 0; cut < cuts; cut++, planes += 4) {
            cell.plane(planes[0], planes[1], planes[2], 2 * planes[3]);
            sum += cell.volume();
        }
    }
    return sum;
}
