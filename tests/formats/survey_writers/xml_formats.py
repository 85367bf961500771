"""A survey as Trimble JobXML and as LandXML, after their schemas."""

import math
from functools import partial

from tests.formats.survey_writers.survey import packed


def jobxml(survey):
    records = [
        f'<PointRecord ID="{mark.name}"><Name>{mark.name}</Name><Code>{mark.code}</Code><Method>Coordinates</Method>'
        f"<SurveyMethod>KeyedIn</SurveyMethod><Deleted>false</Deleted><Grid><North>{mark.x}</North>"
        f"<East>{mark.y}</East><Elevation>{mark.z}</Elevation></Grid></PointRecord>"
        for mark in survey.control
    ]
    for i, setup in enumerate(survey.setups):
        back = setup.shots[0]
        orientation = math.degrees(survey.bearing(setup.station, back.target) - back.direction)
        records += [
            f'<StationRecord ID="a{i}"><StationName>{setup.station}</StationName>'
            f"<TheodoliteHeight>{setup.instrument_height}</TheodoliteHeight><ScaleFactor>1</ScaleFactor></StationRecord>",
            f'<BackBearingRecord ID="b{i}"><StationRecordID>a{i}</StationRecordID><BackSight>{back.target}</BackSight>'
            f"<Face1HorizontalCircle>{math.degrees(back.direction)}</Face1HorizontalCircle><Face2HorizontalCircle/>"
            f"<OrientationCorrection>{orientation}</OrientationCorrection></BackBearingRecord>",
        ]
        for j, shot in enumerate(setup.shots):
            records += [
                f'<TargetRecord ID="c{i}{j}"><PrismConstant>0</PrismConstant>'
                f"<TargetHeight>{shot.target_height}</TargetHeight></TargetRecord>",
                f'<PointRecord ID="d{i}{j}"><Name>{shot.target}</Name><Code>{shot.code}</Code>'
                f"<Method>DirectReading</Method><Classification>{'Normal' if j else 'BackSight'}</Classification>"
                f"<Circle><HorizontalCircle>{math.degrees(shot.direction)}</HorizontalCircle>"
                f"<VerticalCircle>{math.degrees(shot.zenith)}</VerticalCircle><EDMDistance>{shot.slope}</EDMDistance>"
                f"<Face>Face1</Face></Circle><StationID>a{i}</StationID><BackBearingID>b{i}</BackBearingID>"
                f"<TargetID>c{i}{j}</TargetID></PointRecord>",
            ]
    body = "\r\n".join(records)
    return f'<?xml version="1.0"?>\r\n<JOBFile version="5.6"><FieldBook>\r\n{body}</FieldBook></JOBFile>'.encode()


def landxml(survey, units, metres, angle, nested):
    """`nested` puts the observations inside their setup, and the points last, as references."""
    points = "".join(
        f'<CgPoint name="{m.name}" code="{m.code}">{m.x / metres} {m.y / metres} {m.z / metres}</CgPoint>\n'
        for m in survey.control
    )
    parts = []
    for i, setup in enumerate(survey.setups):
        shots = "".join(
            f'<RawObservation horizAngle="{angle(shot.direction)}" zenithAngle="{angle(shot.zenith)}" '
            f'slopeDistance="{shot.slope / metres}" targetHeight="{shot.target_height / metres}">'
            f'<TargetPoint {"pntRef" if nested else "name"}="{shot.target}" code="{shot.code}"/></RawObservation>\n'
            for shot in setup.shots
        )
        start = (
            f'<InstrumentSetup id="s{i}" stationName="{setup.station}" '
            f'instrumentHeight="{setup.instrument_height / metres}"><InstrumentPoint pntRef="{setup.station}"/>'
        )
        group = f'<ObservationGroup id="g{i}" setupID="s{i}">{shots}</ObservationGroup>'
        parts.append(f"{start}{shots}</InstrumentSetup>" if nested else f"{start}</InstrumentSetup>{group}")
    sections = [f"<CgPoints>{points}</CgPoints>", f"<Survey>{''.join(parts)}</Survey>"]
    body = "".join(reversed(sections) if nested else sections)
    return f'<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2"><Units>{units}</Units>{body}</LandXML>'.encode()


def _landxml(units, metres, angle, nested=False):
    return partial(landxml, units=units, metres=metres, angle=angle, nested=nested)


WRITERS = {
    "JobXML": jobxml,
    "LandXML in radians": _landxml('<Metric linearUnit="meter"/>', 1, float),
    "LandXML in gon and mm": _landxml(
        '<Metric linearUnit="millimeter" angularUnit="grads"/>', 0.001, lambda a: a * 200 / math.pi, nested=True
    ),
    "LandXML in degrees and feet": _landxml(
        '<Imperial linearUnit="foot" angularUnit="decimal degrees"/>', 0.3048, math.degrees
    ),
    "LandXML in DDD.MMSS and US feet": _landxml(
        '<Imperial linearUnit="USSurveyFoot" angularUnit="decimal dd.mm.ss"/>',
        1200 / 3937,
        lambda a: packed(a, 1),
        nested=True,
    ),
}
