"""One module for each kind of calculation: its form, and how the form becomes equations."""

from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.height import Height
from surveycalc.tasks.cogo.intersection import Intersection
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.cogo.transformation import Transformation
from surveycalc.tasks.cogo.triangle import Triangle
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.task import Formula
from surveycalc.tasks.network.form import Network
from surveycalc.tasks.traverse.task import Traverse

Task = Traverse | Network | FieldBook | Intersection | Inverse | Height | Triangle | Area | Transformation | Formula
"""Every kind of calculation, in the order of the window's tabs."""
