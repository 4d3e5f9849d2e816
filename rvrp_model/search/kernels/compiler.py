"""Two changes to how Numba compiles.

Numba tests each index for a negative, which takes a good part of the search's time. Here a pass
makes indices unsigned, so in a kernel an index never counts from the end.

Numba also optimises each function together with all that it calls, and makes machine code of that,
so a deep helper is worked over once for each function above it. Only kernels are ever run, so here
the helpers stay as they are until a kernel takes them all in.
"""

from types import SimpleNamespace
from typing import Any

from numba.core import ir
from numba.core import types as _types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.untyped_passes import ReconstructSSA
from numba.extending import intrinsic

types: Any = _types  # its stubs lack some names


@intrinsic  # type: ignore[untyped-decorator]
def _unsigned(_typing: Any, index: Any) -> Any:
    def unsigned(kind: Any) -> Any:
        return types.uintp if isinstance(kind, types.Integer) else kind

    is_tuple = isinstance(index, types.BaseTuple)
    result = types.Tuple([unsigned(kind) for kind in index]) if is_tuple else unsigned(index)

    def lowered(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return context.cast(builder, arguments[0], index, result)

    return result(index), lowered


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):  # type: ignore[misc]
    _name = "rvrp_unsigned_indices"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            lines, block.body = block.body, []
            for line in lines:
                access = line.value if isinstance(line, ir.Assign) else line
                is_read = isinstance(access, ir.Expr) and access.op == "getitem"
                if is_read or isinstance(access, ir.SetItem):
                    cast, index = (block.scope.redefine(n, line.loc) for n in ("$cast", "$index"))
                    call = ir.Expr.call(cast, [access.index], (), line.loc)
                    block.append(ir.Assign(ir.Global("cast", _unsigned, line.loc), cast, line.loc))
                    block.append(ir.Assign(call, index, line.loc))
                    access.index = index
                block.append(line)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True


class _KernelCode(JITCodeLibrary):  # type: ignore[misc]
    def add_linking_library(self, library: Any) -> None:
        if library not in self._linking_libraries:
            super().add_linking_library(library)
            for callee in library._linking_libraries if isinstance(library, _HelperCode) else ():
                self.add_linking_library(callee)

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":  # so that unused arguments can go
                function.linkage = "internal"
        super()._optimize_final_module()


class _HelperCode(_KernelCode):
    stays_apart = False

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions if self.stays_apart else ():
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self.finalize()
        return 0

    @property
    def codegen(self) -> Any:
        """Once finalized, Numba only asks it to store the Python objects that the machine code
        uses. There is no such code, and a kernel uses none."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class Compiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        kind = _HelperCode if self.state.flags.no_cpython_wrapper else _KernelCode
        self.state.library = kind(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        if getattr(self.state.func_id.func, "is_helper", False):
            # Copying the large helpers into every caller would take minutes.
            self.state.flags.forceinline, self.state.library.stays_apart = False, True
        self.state.library.enable_object_caching()
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_UnsignedIndices, ReconstructSSA)
        passes.finalize()
        return [passes]
