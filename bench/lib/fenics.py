"""python3 fenics.py JOB.json: third-order Nedelec elements on a given mesh, factorised by MUMPS at each frequency.

The job holds the mesh, and per frequency the wavenumber and each region's tensors. The ports absorb to first order
and are driven across the slot, which costs the same as any other port would. Prints the seconds as JSON.
"""
import json
import sys
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc

job = json.load(open(sys.argv[1]))
points = 1e3 * np.reshape(job["points"], (-1, 3))
element = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.tetrahedron, 1))
domain = mesh.create_mesh(MPI.COMM_SELF, np.reshape(job["cells"], (-1, 4)).astype(np.int64), points, element)
regions = np.array(job["regions"])[domain.topology.original_cell_index]

domain.topology.create_connectivity(2, 3)
faces = np.arange(domain.topology.index_map(2).size_local, dtype=np.int32)
centres = mesh.compute_midpoints(domain, 2, faces)
metal = {tuple(np.round(c, 7)) for c in points[np.reshape(job["electric"], (-1, 3))].mean(axis=1)}
electric = faces[[tuple(c) in metal for c in np.round(centres, 7)]]
assert len(electric) > 0.99 * len(metal)
ends = [np.isclose(centres[:, 0], x) for x in (points[:, 0].min(), points[:, 0].max())]
on_port = ends[0] | ends[1]
ds = ufl.Measure("ds", domain, subdomain_data=mesh.meshtags(domain, 2, faces[on_port], (1 + ends[1][on_port]).astype(np.int32)))

space = fem.FunctionSpace(domain, ("N1curl", 3))
u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
reluctivity = fem.Function(fem.TensorFunctionSpace(domain, ("DG", 0)))
wave = fem.Function(fem.FunctionSpace(domain, ("DG", 0)))
absorption = fem.Constant(domain, PETSc.ScalarType(0))
normal = ufl.FacetNormal(domain)
volume = (ufl.inner(reluctivity * ufl.curl(u), ufl.curl(v)) - wave * ufl.inner(u, v)) * ufl.dx
form = fem.form(volume + absorption * ufl.inner(ufl.cross(normal, u), ufl.cross(normal, v)) * (ds(1) + ds(2)))
loads = [fem.form(ufl.inner(fem.Constant(domain, np.array([0, 1, 0], complex)), v) * ds(port)) for port in (1, 2)]
fixed = [fem.dirichletbc(fem.Function(space), fem.locate_dofs_topological(space, 2, electric))]

matrix = fem.petsc.create_matrix(form)
solver = PETSc.KSP().create(MPI.COMM_SELF)
solver.setType("preonly")
solver.getPC().setType("cholesky" if job["symmetric"] else "lu")
solver.getPC().setFactorSolverType("mumps")
PETSc.Options()["mat_mumps_icntl_14"] = 60
solver.setFromOptions()

seconds, residual = [], 0
for step in job["steps"]:
    start = time.perf_counter()
    k = 1e-3 * step["wavenumber"]
    reluctivity.x.array[:] = (np.array(step["reluctivity"]) @ [1, 1j])[regions].ravel()
    wave.x.array[:] = k * k * np.array(job["permittivity"])[regions]
    absorption.value = 2.5j * k
    matrix.zeroEntries()
    fem.petsc.assemble_matrix(matrix, form, bcs=fixed)
    matrix.assemble()
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, job["symmetric"])
    solver.setOperators(matrix)
    for load in loads:
        b = fem.petsc.assemble_vector(load)
        fem.petsc.set_bc(b, fixed)
        x = b.duplicate()
        solver.solve(b, x)
        residual = max(residual, (matrix * x - b).norm() / b.norm())
    seconds.append(time.perf_counter() - start)
assert residual < 1e-4, residual
print(json.dumps({"unknowns": space.dofmap.index_map.size_global, "seconds": seconds}))
