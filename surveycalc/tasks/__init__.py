"""One module for each kind of calculation: its form, and how the form becomes equations."""

from surveycalc.tasks.area import Area
from surveycalc.tasks.field_book import FieldBook
from surveycalc.tasks.formula import Formula
from surveycalc.tasks.height import Height
from surveycalc.tasks.intersection import Intersection
from surveycalc.tasks.inverse import Inverse
from surveycalc.tasks.network import Network
from surveycalc.tasks.transformation import Transformation
from surveycalc.tasks.traverse import Traverse
from surveycalc.tasks.triangle import Triangle

Task = Traverse | Network | FieldBook | Intersection | Inverse | Height | Triangle | Area | Transformation | Formula
"""Every kind of calculation, in the order of the window's tabs."""
