"""GLPK as a translator of AMPL models, for machines without AMPL."""

from pathlib import Path

import swiglpk as glpk


def translate(model: Path, data: Path) -> Path:
    """Write the model with its data as an MPS file beside the data."""
    target = data.with_suffix(".mps")
    glpk.glp_term_out(glpk.GLP_OFF)
    translator, problem = glpk.glp_mpl_alloc_wksp(), glpk.glp_create_prob()
    try:
        if (
            glpk.glp_mpl_read_model(translator, str(model), 1)
            or glpk.glp_mpl_read_data(translator, str(data))
            or glpk.glp_mpl_generate(translator, None)
        ):
            raise RuntimeError(f"GLPK could not translate {model.name}")
        glpk.glp_mpl_build_prob(translator, problem)
        if glpk.glp_write_mps(problem, glpk.GLP_MPS_FILE, None, str(target)):
            raise OSError(f"GLPK could not write {target}")
    finally:
        glpk.glp_mpl_free_wksp(translator)
        glpk.glp_delete_prob(problem)
    return target
